/** What components tell the command, which sizes the heap and picks V8's compilers for the whole process. */
export const memoryNeeds = {
  /** Speed is worth more memory, as when thousands of messages wait for a round trip, or worker threads run. */
  wantsRoom: false,
}

export const MANY_MESSAGES = 512

/** For an input that has this many messages ready at once. */
export function noteReadyMessages(count: number): void {
  if (count >= MANY_MESSAGES) memoryNeeds.wantsRoom = true
}
