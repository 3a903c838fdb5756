/** It names no paper size, so the tables fill A4 or A3 alike. Nothing rests on colour. */
export const STYLE = `
@page { size: landscape; margin: 10mm 10mm 12mm; @bottom-right { content: counter(page) " / " counter(pages); font: 8pt sans-serif; } }
body { font: 9pt/1.3 system-ui, "Microsoft YaHei", "Noto Sans CJK SC", sans-serif; color: #000; background: #fff; margin: 0; }
@media screen { body { margin: 16px auto; padding: 0 16px; min-width: 1000px; max-width: 1500px; font-size: 10pt; } }
h1 { font-size: 16pt; margin: 0 0 6pt; }
h2 { font-size: 13pt; margin: 14pt 0 4pt; }
h3 { font-size: 10pt; margin: 10pt 0 3pt; }
h2, h3 { break-after: avoid; }
section + section { break-before: page; }
p, ul, ol { margin: 3pt 0; }
li, p, td, th { overflow-wrap: anywhere; }
table { width: 100%; border-collapse: collapse; table-layout: fixed; margin-top: 8pt; }
tr, .matrix tbody { break-inside: avoid; }
td, th { border: 0.5pt solid #555; padding: 2pt 3pt; text-align: left; font-weight: normal; }
thead th { font-weight: bold; background: #eee; vertical-align: bottom; }
small { display: block; font-size: 7.5pt; font-weight: normal; color: #333; }
sup { font-size: 7pt; line-height: 0; }
.cause { width: 64mm; }
.test { width: 28mm; }
.relay { width: 48mm; }
.fate { width: 72mm; }
.column { font-size: 8pt; }
.column, .cell { text-align: center; padding: 2pt 1pt; }
.cell { font-size: 8pt; }
.certain { font-weight: bold; }
.matrix tbody { border-top: 1.5pt solid #000; }
.notes td { font-size: 7.5pt; padding: 1pt 3pt; }
.notes span { margin-right: 8pt; }
.verdict { width: 28mm; }
.legend { columns: 2; list-style: none; padding: 0; font-size: 8pt; }
.legend li { break-inside: avoid; }
figure { margin: 0; break-inside: avoid; }
.signed { margin-top: 14pt; white-space: pre; break-before: avoid; }
* { print-color-adjust: exact; }
`;

/** Puts a line at the foot of each page. It must hold none of a user's text. */
export const footStyle = (line: string): string =>
  `@page { @bottom-left { content: ${JSON.stringify(line)}; font: 8pt sans-serif; } }`;
