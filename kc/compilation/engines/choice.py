"""The candidates of the engine that was asked for."""

from collections.abc import Iterator

from kc import effort
from kc.compilation.engines import espresso, tree
from kc.compilation.engines.batch import Batch, CubeRange, Frontier
from kc.compilation.engines.job import Job
from kc.native._core import Diagram, Factored
from kc.portfolio import Portfolio


def candidates(job: Job) -> Iterator[Batch]:
    match job.options.engine:
        case "auto":
            if job.options.esop and (diagram := job.diagram()):
                form = expansion(diagram, job)
                yield CubeRange.first_batch("kronecker", form, job)
                if diagram.tree(0, job.budget).cubes > effort.MOST_TREE_RATIO * form.cubes:
                    return
            yield from _of_winner(job)
        case "components":
            yield _of_form(job.portfolio_of("components"), job)
        case "tree":
            yield from tree.candidates_of(job.required_diagram(), job)
        case "espresso":  # a tree takes its place where the function is too large
            diagram = job.required_diagram()
            yield from list(espresso.candidates_of(diagram, job)) or tree.candidates_of(diagram, job)
        case engine:
            yield Frontier.whole(engine, job).advance(job)


def expansion(diagram: Diagram, job: Job) -> Factored:
    """An exclusive sum that needs no small DSOP. The other candidates, being disjoint, are such sums too."""
    diagram.sift(job.allowance(effort.SIFTING) + effort.FIRST_SIFTING_PER_NODE * diagram.nodes, job.budget)
    return diagram.kronecker(job.allowance(effort.KRONECKER), job.budget)


def _of_winner(job: Job) -> Iterator[Batch]:
    """Those that suit the structure that wins the portfolio, or a search if none does."""
    structure, is_long = job.structure(), job.options.effort == 2
    if structure is None:
        yield Frontier.whole("search", job).advance(job)
    if isinstance(structure, Factored):
        yield _of_form(job.portfolio, job)
        if structure.cubes > effort.MOST_CUBES_FOR_BDD and not (is_long or job.options.overlap):
            return
    if diagram := job.diagram():
        yield from tree.candidates_of(diagram, job)
        if job.options.overlap:
            return  # the search for primes finds its way from any candidate
    if diagram and is_long:
        yield from espresso.candidates_of(diagram, job)
    if structure is None or is_long:
        batch = Frontier.whole("dual", job).attempt(job, effort.DUAL_ATTEMPT)
        if batch and not batch.rest:
            yield batch


def _of_form(portfolio: Portfolio, job: Job) -> Batch:
    form = portfolio.form(refinement=job.allowance(effort.COMPONENT_REFINEMENT))
    return CubeRange.first_batch("components", form, job)
