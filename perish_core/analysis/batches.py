"""Solving many scenarios of one model at once, as a sweep, a map or a published table needs."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from perish_core.convergence import watch_convergence
from perish_core.model import Model, Plan, is_finite, vetted
from perish_core.progress import Progress, no_progress
from perish_core.quantity import InputError
from perish_core.result import Result


def solve_each(models: Sequence[Model | None], held: Plan, progress: Progress = no_progress) -> list[Result | None]:
    """Solve many scenarios of one model, in batches.

    Args:
        models: The scenarios. None stands for one that is not valid.
        held: Decisions to keep in all of them.
        progress: Told the share done after each batch.

    Returns:
        A result for each scenario, or None where it was None or where `solve` would raise ValueError.
    """
    batches: dict[object, list[tuple[int, Model]]] = defaultdict(list)
    checked: Plan = {}
    for position, model in enumerate(models):
        if model is None:
            continue
        try:
            checked = model._checked(held)
        except InputError:
            continue
        structure = tuple(
            float if isinstance(value, float) or name in model.stackable else value
            for name, value in model.values.items()
        )
        batches[structure].append((position, model))

    results: list[Result | None] = [None] * len(models)
    done, total = 0, sum(map(len, batches.values()))
    for members in batches.values():
        size = members[0][1].batch_size
        for start in range(0, len(members), size):
            positions, batch = zip(*members[start : start + size], strict=True)
            for position, result in zip(positions, _solved(batch, checked), strict=True):
                results[position] = result
            done += len(batch)
            progress(done / total)
    return results


def _solved(batch: Sequence[Model], held: Plan) -> list[Result | None]:
    def solve_batch() -> list[Result]:
        return batch[0]._solve_batch(batch, held)

    with suppress(InputError), np.errstate(all="ignore"):
        if len(batch) == 1:
            return [vetted(lambda: solve_batch()[0])]
        results, converged = watch_convergence(solve_batch)
        if converged:
            return [result if is_finite(result) else None for result in results]
    # One by one, so that a scenario that has no optimum or does not converge leaves the others' results alone.
    return [None] if len(batch) == 1 else [_solved([model], held)[0] for model in batch]
