/** Android and iOS put their menu just above a selection, or below its handles when there is no room above. */
const SYSTEM_MENU_PX = 90;
const EDGE_GAP_PX = 12;

/** The edge of the article at which the toolbar stays clear of a touched selection and the system's menu. */
export function dockAwayFrom(
  selection: { top: number; bottom: number },
  toolbarHeight: number,
  articleHeight: number,
): 'top' | 'bottom' {
  const roomBelow = articleHeight - selection.bottom;
  const fitsBelow = roomBelow >= SYSTEM_MENU_PX + toolbarHeight + EDGE_GAP_PX;
  return fitsBelow || roomBelow >= selection.top ? 'bottom' : 'top';
}
