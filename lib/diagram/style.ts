/** Black on white, unless `--ink` and `--paper` say otherwise. On paper, a part is scaled down to fit a page. */
export const STYLE = `
.rs485-diagram { display: block; max-width: 100%; height: auto; font: 10px Arial, Helvetica, "Microsoft YaHei", "Noto Sans CJK SC", sans-serif; fill: var(--ink, #000); }
@media print { .rs485-diagram { max-height: 160mm; margin-top: 8pt; break-inside: avoid; } }
.rs485-diagram .name { font-size: 12px; font-weight: bold; }
.rs485-diagram rect { fill: var(--paper, #fff); stroke: var(--ink, #000); }
.rs485-diagram :is(.elsewhere, .missing) rect { stroke-dasharray: 6 3; }
.rs485-diagram .missing .detail { font-weight: bold; }
.rs485-diagram .wire { fill: none; stroke: var(--ink, #000); }
.rs485-diagram .line text { text-anchor: end; paint-order: stroke; stroke: var(--paper, #fff); stroke-width: 2; }
`;
