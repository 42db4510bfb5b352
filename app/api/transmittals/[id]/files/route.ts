export { filesRoute as GET } from "@/server/features/transmittals/routes";
