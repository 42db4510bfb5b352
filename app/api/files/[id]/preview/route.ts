export { previewRoute as GET } from "@/server/features/documents/files/routes";
