// Stations: copying one, and keeping one's names from slipping into another's.
import { addStyles } from "../../editor";
import { flowsChanged } from "../../editor/after-edit";
import { addCopyStation } from "./copy-station";
import styles from "./stations.css";
import { followNames } from "./watch";

addStyles(styles);
flowsChanged.on(followNames);
addCopyStation();
