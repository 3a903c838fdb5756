// Words that several panels use.

export const PARITY_WORDS = {
  none: { en: "none (8N1)", zh: "无校验（8N1）" },
  even: { en: "even (8E1)", zh: "偶校验（8E1）" },
  odd: { en: "odd (8O1)", zh: "奇校验（8O1）" },
};

export const WORD_ORDER_WORDS = {
  "high-first": { en: "high word first", zh: "高字在前" },
  "low-first": { en: "low word first", zh: "低字在前" },
};
