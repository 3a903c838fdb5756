// Users for a Node-RED under test. All have the same password.
const password = "test-only";
export const HASH = "$2b$04$FU5jhTuGW/lchX/dVqtPbu17eDDa/jy983c9sISHzsB7IPLphbi76";

/** May do anything. */
export const WRITER = { username: "writer", password };
/** May only look. */
export const READER = { username: "reader", password };
/** May only give commands on the operator's page. */
export const OPERATOR = { username: "ada", password };

export const ADMIN_AUTH = {
  type: "credentials",
  users: [
    { username: WRITER.username, password: HASH, permissions: "*" },
    { username: READER.username, password: HASH, permissions: "read" },
    { username: OPERATOR.username, password: HASH, permissions: "rs485-io.operate" },
  ],
};
