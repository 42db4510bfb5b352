// Compiles only while the client's generated types say what the router's own do.
import type { inferRouterInputs, inferRouterOutputs } from "@trpc/server";
import type { Inputs, Outputs } from "@/client/index.js";
import type { AppRouter } from "@/server/entry/root-router";

type Fits<Given extends Taken, Taken> = Given;

export type ServerTakesClientInputs = Fits<Inputs, inferRouterInputs<AppRouter>>;
export type ClientTakesServerOutputs = Fits<inferRouterOutputs<AppRouter>, Outputs>;
