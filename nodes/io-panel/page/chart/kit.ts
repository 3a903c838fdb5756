// A script of its own, which a page fetches for its first chart. Its libraries are larger than the page,
// which Dashboard sends again at each deploy, ahead of every value.
export { saveCsv } from "./csv";
export { Figure } from "./figure";
