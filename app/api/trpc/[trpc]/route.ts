export { callsRoute as GET, callsRoute as POST } from "@/server/entry/handle-calls";
