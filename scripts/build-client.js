import { setUpClient } from "./setup/index.js";

await setUpClient();
