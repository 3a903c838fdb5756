// Commissioning: what the editor gains beside the panels' settings.
import { addStyles, extensions } from "../../editor";
import { addressTab } from "./address-tab";
import journalStyles from "./journal/journal.css";
import { liveTab } from "./live-tab";
import { parametersTab } from "./parameters-tab";
import { portPicker } from "./port-picker";
import { profileBar } from "./profile-bar";
import { scanTab } from "./scan-tab";
import styles from "./setup.css";
import { addSidebar } from "./sidebar";

addStyles(styles);
addStyles(journalStyles);
extensions.busPort.push(portPicker);
extensions.busTabs.push(scanTab);
extensions.moduleTabs.push(liveTab, parametersTab, addressTab);
extensions.pointTools.push(profileBar);
addSidebar();
