"""The one table of effort: how much work each heuristic may do, and why.

Nothing here is in seconds. A step is about one look at a clause, a node or a cube, and a core takes some
50 million a second. So the same input and flags give the same bytes on any machine, under any load.

The proofs keep a table of their own, since they share nothing with the engines.
"""

from dataclasses import dataclass

THOUSAND = 1 << 10
MILLION = 1 << 20
UNLIMITED = 1 << 62


@dataclass(frozen=True)
class Allowance:
    """An amount for each of the efforts 0, 1 and 2."""

    unit: str
    quick: int
    normal: int
    long: int
    shared: bool = False  # whether the outputs of a large netlist divide it among them

    def at(self, effort: int, outputs: int = 1) -> int:
        amount = (self.quick, self.normal, self.long)[effort]
        return int(amount * min(1, UNSHARED_OUTPUTS / outputs)) if self.shared else amount


# Outputs that each get a whole allowance. With more, a netlist takes no longer than this many do.
UNSHARED_OUTPUTS = 8

# The portfolio

# Steps of the first round. It takes about 10 ms, and finishes nearly every output of a PLA.
FIRST_ROUND = MILLION // 2
# Steps of the first round for each gate, where that is more: a route must get through a large circuit once.
FIRST_ROUND_PER_GATE = 32
# Times the steps of the round before. No work is lost, so this only bounds how far a loser runs on.
ROUND_GROWTH = 2
# Where a compile gives up on the portfolio, after a few seconds, and falls back on the search.
PORTFOLIO_LIMIT = Allowance("times the first round", quick=81, normal=81, long=243)
# Times the first round, for the models of an overlapping cover. That count is optional: a second at most.
OPTIONAL_COUNT_LIMIT = 27
# Times the first round, for each BDD that tells whether other flags would avoid a refusal. It must be brief.
ADVICE_LIMIT = 8
# Cubes of a cover that is advised in place of one that is refused. With more, that is slow and of little use.
MOST_ADVISED_CUBES = MILLION
# Steps up to which the routes through primes get a whole share. If they win at all, it is early.
HEAD_START = 2 * MILLION
# Steps of the round in which the counters join a race for cubes. The components have had 0.3 s by then.
COUNTER_DELAY = 8 * MILLION
# The share of the memory limit at which a count goes on with the top-down route alone.
DROP_OUT_SHARE = 0.7
# Steps for the BDD of a list of primes, for each that the list was allowed. That BDD is seldom large.
BDD_STEPS_PER_PRIME_STEP = 8
# For a BDD once the components have won. It only adds candidates, so it must not hold up the run.
SECOND_DIAGRAM = Allowance("steps", quick=16 * MILLION, normal=16 * MILLION, long=128 * MILLION)
# Cubes of a factored form, up to which its BDD is built from them. With more, that BDD is large too, and its
# trees take long and seldom win.
MOST_CUBES_FOR_BDD = 16 * THOUSAND
# Inputs and gates of a circuit that may be a table of points. A smaller one is quick on any route, and only
# a sparse one, which has don't-cares, can be wider.
MOST_TABLE_INPUTS = 30
LEAST_TABLE_GATES = 512

# Counting

# Steps for each pass of simplification that could run long. One that finds nothing stops far sooner.
SIMPLIFYING = 8 * MILLION
# Steps for each gate, where that is less. A small formula that resists that many has nothing to simplify.
SIMPLIFYING_PER_GATE = 2000
# The share of those steps for a pass that is repeated.
REPEATED_SHARE = 1 / 4
# Steps for trying min-fill again with other tie-breaks. A width of one less can halve the count's time.
DECOMPOSING = 5 * MILLION
# The share of the memory limit, and the most bytes, for the cache of components. Other routes need room too.
CACHE_SHARE = 0.25
MOST_CACHE_BYTES = 64 * THOUSAND * MILLION
# Steps for one case, at least. That is far more than dispatching it costs.
LEAST_CASE_STEPS = MILLION
# Steps for one case and each clause, where that is more: a case starts with a pass over the whole formula.
CASE_STEPS_PER_CLAUSE = 500
# A case may take the steps so far over this, for each worker. So few are lost at a kill, or idle at the end.
CASES_PER_DOUBLING = 16
# Steps for one case, at most, so that a checkpoint gains a record every few seconds.
MOST_CASE_STEPS = 256 * MILLION
# Decisions that a case is split along. The work below them is too little to be worth more cases.
MOST_SPLIT = 12

# Factored forms

# Times the first round, for the form of a CNF over all its inputs. That is about five seconds. Without the
# inputs that the others determine, a form is as easy as a count, but answers fewer questions.
WHOLE_FORM_LIMIT = 128
# For sifting a BDD that is to be kept as a form: a fifth of a second, and often half of its nodes.
FORM_SIFTING = 8 * MILLION

# Candidates

# For the passes that try two decisions for a component. They save about a tenth of a CNF's cubes.
COMPONENT_REFINEMENT = Allowance("steps", quick=0, normal=128 * MILLION, long=1024 * MILLION, shared=True)
# For one pass of sifting. The order matters more than anything else, so even effort 0 gets some.
SIFTING = Allowance("steps", quick=MILLION // 2, normal=4 * MILLION, long=32 * MILLION, shared=True)
# Further steps for each node in the first pass, without which a large BDD could not move one variable.
FIRST_SIFTING_PER_NODE = 200
# For the look-ahead that chooses a tree's decisions.
TREE_REFINEMENT = Allowance("steps", quick=4 * MILLION, normal=16 * MILLION, long=64 * MILLION, shared=True)
# The most that improving a candidate may cost. At effort 0 that is about what listing its cubes does.
REFINEMENT_PER_CUBE = Allowance("steps a cube", quick=4, normal=2000, long=100_000)
# Steps a cube, for each cube, at effort 1. Annealing finds the best of a small cover from anywhere.
SMALL_REFINEMENT_PER_CUBE = 10
# For the irredundant sum of primes of a BDD. Where that takes longer, it is too large to help.
SUM_OF_PRIMES = Allowance("steps", quick=4 * MILLION, normal=8 * MILLION, long=64 * MILLION)
# For improving that sum before it is made disjoint. Fewer primes leave fewer pieces.
PRIME_REFINEMENT = Allowance("steps", quick=0, normal=MILLION, long=32 * MILLION, shared=True)
# For making a cover disjoint. That can blow up, and then the trees are better anyway.
MAKING_DISJOINT = Allowance("steps", quick=4 * MILLION, normal=4 * MILLION, long=32 * MILLION, shared=True)
# Steps for the dual engine as one of auto's candidates. It is of use only if it ends within them.
DUAL_ATTEMPT = 16 * MILLION
# Steps for the estimate of a search's cubes: half a second, which a refusal may take.
ESTIMATE = 32 * MILLION
# Pairs of cubes times their width, that Espresso is given. Its time grows with that, and cannot be metered.
MOST_ESPRESSO_WORK = 100_000_000
# Inputs up to which Espresso iterates. With more, reducing cubes to expand them again can take any time.
MOST_ESPRESSO_INPUTS = 24

# Batches

# Cubes of one batch. A cover that fits in one is minimised as a whole; more would only cost memory.
BATCH_CUBES = 64 * THOUSAND
# Cubes times inputs of one batch, so that wide cubes come in batches of the same few megabytes.
BATCH_CELLS = 8 * MILLION
# Cubes of a stream's first batch, so that they come at once.
FIRST_BATCH_CUBES = 256
# Times the cubes of the batch before, which reaches the full size in four batches.
BATCH_GROWTH = 4
# Tasks that a range of cubes splits into. Two splits then reach the most.
RANGE_SPLIT = 16
# Tasks of one output. They keep a hundred workers busy; more would only lengthen the queue.
MOST_TASKS = 256

# Disjoint covers

# For a whole cover. The gain falls off slowly: five times the moves save another 5% of a large one.
ANNEALING = Allowance("moves", quick=0, normal=4 * MILLION, long=32 * MILLION, shared=True)
# For all the batches of a cover that is too large for that. They run on all workers, and so get more.
ANNEALING_IN_BATCHES = Allowance("moves", quick=0, normal=16 * MILLION, long=64 * MILLION, shared=True)
# Whatever the size of the cover, enough for the obvious merges.
LEAST_ANNEALING = Allowance("moves a cube", quick=0, normal=20, long=100)
# Beyond this annealing has converged.
MOST_ANNEALING = Allowance("moves a cube", quick=0, normal=400, long=20_000)
# Further moves a cube, for each cube, at effort 1. A small cover converges sooner still.
SMALL_ANNEALING_PER_CUBE = 2
# The share of the moves that each candidate gets, which is enough to tell the best.
TRIAL_SHARE = 1 / 8
# Times the cubes of the best candidate. One with more does not catch up.
MOST_CANDIDATE_RATIO = 3

# Overlapping covers

# For one pass that makes a candidate prime and irredundant. Its cost grows with the square of the cubes.
MAKING_PRIME = Allowance("steps", quick=0, normal=32 * MILLION, long=512 * MILLION, shared=True)
# For any cover of primes, where no candidate could be made prime. After that, the output is refused.
LAST_PRIMES = Allowance("steps", quick=0, normal=128 * MILLION, long=2048 * MILLION)
# Cubes of that cover, which is held as a whole.
MOST_PRIMES = 4 * MILLION

# Rows of a whole PLA. A step is a look at one machine word here, and a core takes 400 million a second.

# Outputs, cubes, and cubes times columns of a group that shares its rows. With more, a look at all the rows
# or all the outputs costs so much that few moves are made, and the rows take some hundred megabytes.
GROUP_OUTPUTS = 256
GROUP_CUBES = 256 * THOUSAND
GROUP_CELLS = 64 * MILLION
# Groups divide the allowances below among them. Outputs that are minimised alone divide only this
# portion, since one output's cover has far less to gain.
SINGLE_OUTPUT_PORTION = 1 / 4
# Steps of the engines' kind for sifting an output's BDD, which is then walked millions of times.
SPECIFICATION_SIFTING = MILLION // 4
# For each run of the passes that expand rows, or that thin them. Most end long before.
TIDYING_ROWS = Allowance("steps", quick=128 * MILLION, normal=768 * MILLION, long=4096 * MILLION)
# For making rows disjoint. That can blow up, and then another candidate is better anyway.
SEPARATING_ROWS = Allowance("steps", quick=32 * MILLION, normal=128 * MILLION, long=1024 * MILLION)
# Leaves of a tree for each row that it is made from. With more, expanding them costs more than it gains.
LEAVES_PER_ROW = 12
# For the search for fewer overlapping rows. Tables of mostly don't-cares are still gaining when it ends.
SEARCHING_ROWS = Allowance("steps", quick=0, normal=768 * MILLION, long=6144 * MILLION)
# It ends sooner by a proof, or once it has made no progress for this long.
ROW_PATIENCE = Allowance("steps a row", quick=0, normal=160 * THOUSAND, long=6 * MILLION)
# Rows that are added to the count for that: a small cover can be as hard to improve as one of this size.
PATIENCE_BASE_ROWS = 400
# For fewer literals and connections in those rows. A few moves a row find most that there is to save.
REWIRING_PER_ROW = Allowance("steps a row", quick=0, normal=128 * THOUSAND, long=2 * MILLION)
REWIRING = Allowance("steps", quick=0, normal=96 * MILLION, long=1024 * MILLION)
# The share of the search for a candidate that is to be made disjoint, which undoes the last gains anyway.
CANDIDATE_SEARCH_SHARE = 1 / 4
# For all the runs that anneal the best candidate. Again only large tables use it up.
ANNEALING_ROWS = Allowance("steps", quick=64 * MILLION, normal=1024 * MILLION, long=8192 * MILLION)
# For the run that each candidate gets, within this share of the above. Most PLAs have converged by then.
TRIAL_PER_ROW = Allowance("steps a row", quick=8 * THOUSAND, normal=40 * THOUSAND, long=MILLION)
ROW_TRIAL_SHARE = 1 / 16
# Times the steps of the run before. One long run does better than several short ones.
RUN_GROWTH = 3
# Times the rows that a run began with. If it leaves more, a longer run would gain less still.
WORTH_A_LONGER_RUN = 0.995
# Steps a row, and the most cubes, of the trial that decides whether to advise --share. It must be brief.
SHARING_ADVICE_PER_ROW = 8 * THOUSAND
MOST_SHARING_ADVICE_CUBES = 4 * THOUSAND

# Polarities

# Times the cubes of one polarity's cover. If the other's best candidate has more, it cannot catch up.
MOST_POLARITY_RATIO = 8
# Cubes of a candidate that is minimised all the same. That is quick, and its rows may be shared.
SMALL_POLARITY_CUBES = THOUSAND
# Times its forecast, which a cover of several batches is taken to have at least, once it is annealed.
LEAST_ANNEALED_SHARE = 1 / 2
# For the starts of the search among a PLA's polarities, and again for its moves, in the steps of its rows.
SEARCHING_POLARITIES = Allowance("steps", quick=32 * MILLION, normal=1024 * MILLION, long=8192 * MILLION)
# A small PLA gets less. Both its outputs, which are the moves, and the cost of a move grow with its rows.
POLARITIES_PER_PAIR = Allowance("steps a pair of rows", quick=500, normal=6000, long=100_000)
# Its results that get a trial of the full minimiser, and times the rows of the best that they may have.
FINALISTS = Allowance("results", quick=1, normal=4, long=8)
MOST_FINALIST_RATIO = 1.08

# Exclusive sums

# For the differences of cofactors in a pseudo-Kronecker expansion, in the engines' steps.
KRONECKER = Allowance("steps", quick=4 * MILLION, normal=8 * MILLION, long=64 * MILLION, shared=True)
# Times the cubes of that expansion. If a plain tree has more, no disjoint candidate is worth making.
MOST_TREE_RATIO = 256
# For annealing, of whose steps a core takes 170 million a second. It is divided like those for a PLA's rows.
EXORLINKING = Allowance("steps", quick=16 * MILLION, normal=512 * MILLION, long=8192 * MILLION)
# Whatever the size of the sum, enough for the obvious merges.
LEAST_EXORLINKING = Allowance("steps a row", quick=0, normal=2 * THOUSAND, long=16 * THOUSAND)
# Beyond this annealing has all but converged.
MOST_EXORLINKING = Allowance("steps a row", quick=8 * THOUSAND, normal=MILLION, long=16 * MILLION)
# Further steps a row, for each row, at effort 1. A small sum converges sooner still.
SMALL_EXORLINKING_PER_ROW = 16 * THOUSAND
# The portion of the allowances for disjoint rows that are only a start, and which annealing soon leaves.
DISJOINT_START_PORTION = 1 / 8

# The exact search, at effort 2. Its bounds keep one output to a few seconds.

# Inputs of a truth table, and bits in the tables of all the gates together.
MOST_EXACT_INPUTS = 16
MOST_EXACT_TABLE_BITS = 1024 * MILLION
# Inputs of a whole PLA whose disjoint rows are searched. Its outputs together have the implicants below.
MOST_EXACT_PLA_INPUTS = 8
# Sets of free variables. Each costs a pass over the table.
MOST_EXACT_SHAPES = 5000
# Implicants, and pairs of an implicant and a point in it. SAT seldom solves a larger covering problem.
MOST_IMPLICANTS = 4000
MOST_INCIDENCES = 60_000
# Cubes whose independence is checked without a truth table, which takes a SAT call for each pair.
MOST_INDEPENDENT_POINTS = 100
# Literals that are counted as ties are broken, and clauses of any such counter. A totalizer is quadratic.
MOST_COUNTED_LITERALS = 1500
MOST_COUNTER_CLAUSES = 500_000
# Cubes of a cover that is known to be minimal, up to which the search is still run for the fewest literals.
MOST_CUBES_FOR_LITERAL_SEARCH = 12
# Conflicts for the fewest cubes, and then for the fewest literals, which matter less.
EXACT_CONFLICTS = 80_000
LITERAL_SEARCH_CONFLICTS = 2000
# Clauses. With more, a conflict costs more, and so fewer are allowed.
USUAL_CLAUSES = 10_000
