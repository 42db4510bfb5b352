export { newUploadRoute as POST } from "@/server/features/uploads/routes";
