// `npm run build` writes this file from the folders beside it.
export { startAlarm as alarm } from "./alarm";
export { startCounter as counter } from "./counter";
export { startDuty as duty } from "./duty";
export { startInterlock as interlock } from "./interlock";
export { startLogic as logic } from "./logic";
export { startTag as tag } from "./tag";
