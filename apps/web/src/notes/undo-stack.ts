export interface Step {
  undo(): void;
  redo(): void;
}

const STEPS_KEPT = 200;

/** The user's own actions in this tab. Typing has the text field's own undo. */
export class UndoStack {
  private done: Step[] = [];
  private undone: Step[] = [];

  get canUndo(): boolean {
    return this.done.length > 0;
  }

  get canRedo(): boolean {
    return this.undone.length > 0;
  }

  record(step: Step): void {
    this.done = [...this.done.slice(1 - STEPS_KEPT), step];
    this.undone = [];
  }

  /** The last step, or the one named, such as the one that a message on screen offers to undo. */
  undo(step: Step | undefined = this.done.at(-1)): void {
    if (!step || !this.done.includes(step)) return;
    this.done = this.done.filter((other) => other !== step);
    this.undone.push(step);
    step.undo();
  }

  redo(): void {
    const step = this.undone.pop();
    if (!step) return;
    this.done.push(step);
    step.redo();
  }
}
