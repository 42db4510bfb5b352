export { receiptRoute as GET } from "@/server/features/transmittals/routes";
