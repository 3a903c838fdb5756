// The long run in a process of its own, whose heap holds nothing else. Argument: the number of transactions.
import { soak } from "./soak";

void soak(Number(process.argv[2])).then((result) => console.log(JSON.stringify(result)));
