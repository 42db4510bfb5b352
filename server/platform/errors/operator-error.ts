/** A failure that whoever runs Bollard can mend. Its message is one line naming cause and fix, shown without a stack. */
export class OperatorError extends Error {
  override name = "OperatorError";
}
