/** The option of whatever can take long. */
export interface ProgressOptions {
  /** Called now and then with the share of the work that is done, which rises from 0 to at most 1. */
  readonly onProgress?: (share: number) => void;
}

/** A copy of `options` for the step that takes the work from the share `from` to the share `to`. */
export function stageOf<T extends ProgressOptions>(options: T, from: number, to: number): T {
  const { onProgress } = options;
  if (!onProgress) return options;
  onProgress(from);
  return { ...options, onProgress: (share: number) => onProgress(from + share * (to - from)) };
}
