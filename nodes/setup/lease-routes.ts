// The routes that open a port or send frames. All need permission to write.
import { flag, numberField, readGroup, settingsFault } from "../../lib/base/fields";
import { quote } from "../../lib/base/text";
import { BUS_FIELDS } from "../../lib/bus/settings";
import { DEVICE } from "../../lib/devices/description";
import type { Channel, ChannelKind } from "../../lib/devices/model";
import { POINT_FIELDS, readDescription } from "../../lib/io/device/description-settings";
import { addressField, modelFor } from "../../lib/io/device/settings";
import type { PlantApi } from "../../lib/plant/api";
import { NKWOD_MODELS } from "../../lib/commissioning/nkwod";
import { readParameters } from "../../lib/commissioning/parameter-list";
import { readScanSettings } from "../../lib/commissioning/scan-plan";
import { badRequest, checked, need, needBus, needChannel, needPlace, needPlaces, needQuirks } from "./requests";
import { NotFound, type AddRoute, type Call } from "./route";

const STATE = flag({ en: "State", zh: "状态" });
const SHARE = numberField(
  { en: "Share of the span", zh: "量程比例" },
  { en: "a number from 0 to 1", zh: "0 到 1 之间的数" },
  (value) => value >= 0 && value <= 1,
);
const MODULE = "loans/:loan/modules/:model/:address";

export function addLeaseRoutes(route: AddRoute, plant: () => PlantApi): void {
  const api = (): PlantApi["commissioning"] => plant().commissioning;
  const leaseOf = ({ params }: Call): string => {
    const lease = String(params.loan);
    if (api().isOpen(lease)) return lease;
    throw new NotFound({
      en: "The panel's hold on the bus has ended. Try again.",
      zh: "面板对总线的占用已结束。请重试。",
    });
  };

  /** A described device may have other points than the caller thinks, so a request names the register as well. */
  const channelOf = (call: Call, kinds: readonly ChannelKind[]): Channel => {
    const { model, module } = needPlace(call.params);
    if (!model.describe) return needChannel(model, kinds, call.body.channel);
    const device = api().description(leaseOf(call), module);
    const channel = needChannel(modelFor(model, { device }), kinds, call.body.channel);
    if (need(POINT_FIELDS.register, call.body.register) === channel.point.register) return channel;
    throw badRequest({
      en: `${quote(channel.id)} is at register ${channel.point.register} now, so nothing was sent. Check the points.`,
      zh: `${quote(channel.id)} 现在位于寄存器 ${channel.point.register}，因此未发送任何命令。请检查点表。`,
    });
  };

  route("post", "loans", ({ body }) => {
    const bus = needBus(plant(), body);
    const id = api().open(bus.id, bus.settings);
    return { id, ...api().state(id) };
  });
  route("get", "loans/:loan", (call) => api().state(leaseOf(call)));
  route("delete", "loans/:loan", ({ params }) => void api().end(String(params.loan)));
  route("delete", "loans/:loan/task", (call) => void api().cancelTask(leaseOf(call)));

  route("post", "loans/:loan/scan", (call) => {
    const { settings, problems } = readScanSettings(call.body);
    if (problems) throw badRequest(settingsFault(problems).text);
    const lease = leaseOf(call);
    api().scan(lease, settings, needPlaces(call.body.modules));
    return api().state(lease);
  });

  route("get", MODULE, (call) => api().snapshot(leaseOf(call), needPlace(call.params).module));

  route("post", `${MODULE}/points`, (call) => {
    const { module } = needPlace(call.params, [DEVICE]);
    const { device, channels } = checked((problems) => readDescription(call.body, problems));
    return void api().describe(leaseOf(call), module, device, channels);
  });

  route("post", `${MODULE}/relay`, async (call) => {
    const { module } = needPlace(call.params);
    const { id } = channelOf(call, ["relay"]);
    const on = need(STATE, call.body.value);
    await api().switchRelay(leaseOf(call), module, id, on, call.user);
    return {};
  });

  route("post", `${MODULE}/input`, (call) => {
    const { module } = needPlace(call.params);
    const { id, kind } = channelOf(call, ["input", "analog"]);
    const value = need<boolean | number>(kind === "input" ? STATE : SHARE, call.body.value);
    return void api().simulateInput(leaseOf(call), module, id, value);
  });

  route("post", `${MODULE}/read-parameters`, async (call) => {
    const { model, module } = needPlace(call.params);
    const quirks = needQuirks(model, call.body.quirks);
    return { stored: await api().readParameters(leaseOf(call), module, quirks) };
  });

  route("post", `${MODULE}/write-parameters`, (call) => {
    const { model, module } = needPlace(call.params);
    const known = ["quirks", "channels", ...Object.keys(model.stored)];
    const wanted = checked((problems) =>
      readParameters(model, readGroup(call.body, known, problems, { path: "", name: model.name }), problems),
    );
    const quirks = needQuirks(model, call.body.quirks);
    return api().writeParameters(leaseOf(call), module, wanted, quirks);
  });

  route("post", `${MODULE}/watchdog-test`, (call) => {
    const { model, module } = needPlace(call.params);
    return api().testWatchdog(leaseOf(call), module, needQuirks(model, call.body.quirks));
  });

  route("post", `${MODULE}/line`, (call) => {
    const { model, module } = needPlace(call.params, NKWOD_MODELS);
    const lease = leaseOf(call);
    const from = {
      address: module.address,
      baudRate: need(BUS_FIELDS.baudRate, call.body.fromBaudRate ?? api().state(lease).baudRate),
    };
    const to = {
      address: need(addressField(model), call.body.address ?? from.address),
      baudRate: need(BUS_FIELDS.baudRate, call.body.baudRate ?? from.baudRate),
    };
    return api().changeLine(lease, model.name, { from, to });
  });
}
