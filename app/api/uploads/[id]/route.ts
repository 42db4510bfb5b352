export {
  begunUploadRoute as DELETE,
  begunUploadRoute as HEAD,
  begunUploadRoute as PATCH,
  begunUploadRoute as POST,
} from "@/server/features/uploads/routes";
