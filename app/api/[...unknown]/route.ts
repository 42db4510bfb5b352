import { publicRoute } from "@/server/guard/doors/routes";
import { AppError } from "@/server/platform/errors/app-error";

// Next would answer a program with its HTML page.
export const GET = publicRoute(() => Promise.reject(new AppError("NOT_FOUND")));
export { GET as POST, GET as PUT, GET as PATCH, GET as DELETE };
