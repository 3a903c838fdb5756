// Stations: copying one, and keeping one's names from slipping into another's.
import { addStyles } from "../../editor";
import { afterEachChange, joinLastStep } from "../../editor/after-edit";
import { keepSettingsAfter } from "../../editor/devices/watch";
import { addCopyStation } from "./copy-station";
import styles from "./stations.css";
import { followNames } from "./watch";

addStyles(styles);
afterEachChange((change) => {
  // The settings come first, since they give the names.
  joinLastStep(change.edits.flatMap(keepSettingsAfter));
  followNames(change);
});
addCopyStation();
