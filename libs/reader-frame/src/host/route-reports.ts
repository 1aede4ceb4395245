/** Safari and Firefox stop a page that writes its history more often. */
const REPORT_EVERY_MS = 350;

interface Route {
  fragment: string;
  isNew: boolean;
}

/** Passes on the fragments that a page's scripts move to, no faster than the app's address can follow. */
export class RouteReports {
  private waiting?: Route;
  private isResting = false;

  constructor(
    /** The one that the app knows. */
    public fragment: string,
    private readonly report: (route: Route) => void,
  ) {}

  hear(fragment: string, isNew: boolean): void {
    this.waiting = { fragment, isNew: isNew || !!this.waiting?.isNew };
    if (!this.isResting) this.flush();
  }

  /** Whether the frame must be told. The app's address also changes because of a report. */
  moveTo(fragment: string): boolean {
    if (fragment === this.fragment) return false;
    [this.fragment, this.waiting] = [fragment, undefined];
    return true;
  }

  private flush(): void {
    const route = this.waiting;
    this.waiting = undefined;
    this.isResting = !!route && route.fragment !== this.fragment;
    if (!this.isResting) return;
    this.fragment = route!.fragment;
    setTimeout(() => this.flush(), REPORT_EVERY_MS);
    this.report(route!);
  }
}
