/** Tells when the answer to a later request came first. The older answer may lack a change that was made meanwhile. */
export class AnswerOrder {
  private asked = 0;
  private answered = 0;

  /** Call it as a request goes out. Call the result as the answer comes: false means that it was overtaken. */
  ask(): () => boolean {
    const turn = ++this.asked;
    return () => turn === (this.answered = Math.max(this.answered, turn));
  }
}
