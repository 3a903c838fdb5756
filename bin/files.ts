// The files that the command reads.
import { createReadStream } from "node:fs";
import { unicodeText } from "../lib/base/encoding";
import { Fault } from "../lib/base/fault";
import { isRecord } from "../lib/base/fields";
import { isFlowNode, type FlowNode } from "../lib/flows/node";

export type Input = () => AsyncIterable<Uint8Array>;

const MOST_FLOW_BYTES = 100 * 1024 * 1024;

/** @param check throws once the size is too large, so that the rest is not read */
export async function readBytes(path: string, stdin: Input, check: (bytes: number) => void): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  try {
    for await (const chunk of path === "-" ? stdin() : (createReadStream(path) as AsyncIterable<Uint8Array>)) {
      check((size += chunk.length));
      chunks.push(chunk);
    }
  } catch (error) {
    if (error instanceof Fault) throw error;
    const { code } = error as NodeJS.ErrnoException;
    throw new Fault("bad-file", {
      en: `${path} cannot be read (${code}). Check its path, and that you may read it.`,
      zh: `无法读取 ${path}（${code}）。请检查路径和读取权限。`,
    });
  }
  return Buffer.concat(chunks);
}

function parsed(path: string, bytes: Buffer): unknown {
  try {
    return JSON.parse(unicodeText(bytes));
  } catch (error) {
    const detail = (error as Error).message.replace(/\p{Cc}+/gu, " ");
    throw new Fault("bad-file", {
      en: `${path} does not hold Node-RED flows, since it is not JSON: ${detail}. Mend it there, or export the flows again.`,
      zh: `${path} 不是 Node-RED 流程文件，因为它不是有效的 JSON：${detail}。请修正该处，或重新导出流程。`,
    });
  }
}

/** Nodes that were exported without their tab are given one, as the editor does when it imports them. */
function withTabs(nodes: readonly FlowNode[]): FlowNode[] {
  const ids = new Set(nodes.map(({ id }) => id));
  const lacking = new Set(nodes.flatMap(({ z }) => (z && !ids.has(z) ? z : [])));
  return [...[...lacking].map((id, index) => ({ id, type: "tab", label: `Flow ${index + 1}` })), ...nodes];
}

/** A flows file, an export from the editor, or what Node-RED's admin API gives. */
export async function readFlows(path: string, stdin: Input): Promise<FlowNode[]> {
  const bytes = await readBytes(path, stdin, (size) => {
    if (size <= MOST_FLOW_BYTES) return;
    throw new Fault("bad-file", {
      en: `${path} is larger than 100 MB. Export only the flows that you need.`,
      zh: `${path} 超过 100 MB。请只导出需要的流程。`,
    });
  });
  const json = parsed(path, bytes);
  const nodes = isRecord(json) ? json.flows : json;
  if (Array.isArray(nodes) && nodes.every(isFlowNode)) return withTabs(nodes);
  throw new Fault("bad-file", {
    en: `${path} does not hold Node-RED flows. Give flows.json, or a file from the editor's Export.`,
    zh: `${path} 不是 Node-RED 流程文件。请给出 flows.json，或从编辑器“导出”得到的文件。`,
  });
}
