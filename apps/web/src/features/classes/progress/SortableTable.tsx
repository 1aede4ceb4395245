import { ArrowDown, ArrowUp } from 'lucide-react';
import type { ReactNode } from 'react';
import { useSearchParams } from 'wouter';
import { locale } from '../../../i18n';

export interface Column<Row> {
  key: string;
  heading: string;
  /** Under the heading. */
  hint?: string;
  /** Rows are sorted by the first of these that differs. */
  order(row: Row): (string | number)[];
  cell(row: Row): ReactNode;
}

interface SortableTableProps<Row> {
  label: string;
  /** The first names each row, and is the order at first. */
  columns: Column<Row>[];
  rows: Row[];
}

/** Its order is in the address, so that Back from a learner's notes finds it as it was. */
export function SortableTable<Row extends { id: string }>({
  label,
  columns,
  rows,
}: SortableTableProps<Row>): ReactNode {
  const [parameters, setParameters] = useSearchParams();
  const sorted = columns.find(({ key }) => key === parameters.get('sort')) ?? columns[0]!;
  const isDown = parameters.get('way') === 'down';
  const sortBy = (column: Column<Row>): void =>
    setParameters(
      {
        ...Object.fromEntries(parameters),
        sort: column.key,
        way: column === sorted && !isDown ? 'down' : 'up',
      },
      { replace: true },
    );
  const { compare } = new Intl.Collator(locale(), { numeric: true });
  function inOrder(a: Row, b: Row): number {
    const others = sorted.order(b);
    const differences = sorted
      .order(a)
      .map((value, at) =>
        typeof value === 'number' ? value - Number(others[at]) : compare(value, String(others[at])),
      );
    return (differences.find(Boolean) ?? 0) * (isDown ? -1 : 1);
  }
  const Arrow = isDown ? ArrowDown : ArrowUp;
  const [first, ...rest] = columns;
  return (
    <div className="progress-table" role="region" aria-label={label} tabIndex={0}>
      <table>
        <thead>
          <tr>
            {columns.map((column) => (
              <th
                key={column.key}
                scope="col"
                aria-sort={column === sorted ? (isDown ? 'descending' : 'ascending') : undefined}
              >
                <button type="button" title={column.heading} onClick={() => sortBy(column)}>
                  <bdi>{column.heading}</bdi>
                  {column === sorted && <Arrow size={14} aria-hidden />}
                </button>
                {column.hint && <span className="muted">{column.hint}</span>}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {[...rows].sort(inOrder).map((row) => (
            <tr key={row.id}>
              <th scope="row">{first!.cell(row)}</th>
              {rest.map(({ key, cell }) => (
                <td key={key}>{cell(row)}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
