#include "twolevel/covering/search.hpp"

#include "twolevel/covering/branch_and_bound.hpp"
#include "twolevel/covering/matrix.hpp"

namespace kc {
namespace {

// Keeps one kind of work to its share of all the steps so far.
class StepShare {
 public:
  StepShare(double share, Meter& meter) : share_(share), meter_(meter), first_step_(meter.steps()) {}

  template <class Work>
  void spend_on(Work&& work) {
    const uint64_t before = meter_.steps();
    if (spent_ > share_ * (before - first_step_)) return;
    work();
    spent_ += meter_.steps() - before;
  }

 private:
  double share_;
  Meter& meter_;
  uint64_t first_step_;
  uint64_t spent_ = 0;
};

class PrimeSearch {
 public:
  PrimeSearch(Specification& spec, const Rows& start, Meter& meter)
      : spec_(spec),
        meter_(meter),
        set_cover_(random_, meter),
        matrix_(spec, set_cover_, random_, meter),
        listing_(kListingShare, meter),
        growing_(kGrowingShare, meter),
        best_{start},
        first_step_(meter.steps()) {}

  const SearchResult& best() const { return best_; }

  // Searches in ever longer rounds, and tries a proof after each that made no progress.
  void run(uint64_t patience) {
    constexpr uint64_t kFirstRound = 1 << 18;  // steps; most small PLAs are settled by then
    begin();
    // A search that was slow to get this far is given longer to get further.
    auto has_patience = [&] { return elapsed() < patience + progressed_at_ + progressed_at_ / 2; };
    for (uint64_t round_steps = kFirstRound; !is_proved() && has_patience(); round_steps += round_steps / 2) {
      const uint64_t began = elapsed();
      while (!is_proved() && has_patience() && elapsed() < began + round_steps) move();
      if (!is_proved() && progressed_at_ < began) try_proof(round_steps / 2);
    }
  }

 private:
  // Of the steps. With less for either, wide PLAs get too few primes; with more, tables get too few moves.
  static constexpr double kListingShare = 0.15;
  static constexpr double kGrowingShare = 0.35;

  uint64_t elapsed() const { return meter_.steps() - first_step_; }
  size_t fewest() const { return best_.rows.size(); }
  bool is_proved() const { return best_.bound == fewest(); }
  void mark_minimal() { best_.bound = fewest(); }

  // The primes of one point that are worth listing. A long search can afford more.
  size_t max_primes() const {
    constexpr size_t kMin = 1000;
    constexpr uint64_t kStepsPerFurtherPrime = 1 << 18;
    return kMin + elapsed() / kStepsPerFurtherPrime;
  }

  // Chooses a prime around each row, and samples the points that only this row covers.
  void begin() {
    RowIndex others(spec_.shape(), best_.rows, meter_);
    for (Slot slot = 0; slot < fewest(); ++slot) {
      Row row = best_.rows[slot];
      if (!spec_.drop_dont_care_outputs(row)) continue;
      const uint32_t prime = matrix_.add_prime_around(row);
      if (!set_cover_.is_chosen(prime)) set_cover_.choose(prime);
      others.erase(slot);
      matrix_.sample_uncovered(row, others);
      others.insert(row);
    }
    note_progress();
  }

  // Covers one point, with fewer primes in all than the best cover has.
  void move() {
    if (set_cover_.uncovered().empty()) {
      set_cover_.drop_redundant();
      if (set_cover_.size() < fewest()) check();
    }
    while (set_cover_.size() >= fewest())
      if (!set_cover_.drop_cheapest()) return mark_minimal();  // so many are essential
    if (set_cover_.uncovered().empty()) return;

    const bool swaps = set_cover_.size() + 1 == fewest();
    if (swaps && !set_cover_.drop_cheapest()) return mark_minimal();  // the essential primes do not suffice
    const uint32_t point = set_cover_.uncovered()[random_.below(set_cover_.uncovered().size())];
    find_primes_for(point);
    if (!set_cover_.is_covered(point)) set_cover_.cover(point);
    if (swaps) set_cover_.raise_uncovered_weights();
  }

  void find_primes_for(uint32_t point) {
    listing_.spend_on([&] { matrix_.list_primes(point, max_primes()); });
    if (set_cover_.sets_with(point).empty())
      matrix_.grow_prime(point);
    else if (!matrix_.is_complete(point) && !matrix_.is_full())
      growing_.spend_on([&] { matrix_.grow_prime(point); });
  }

  // The chosen primes are a cover if they hold those rows of the best cover that are not among them.
  void check() {
    Rows rows;
    for (uint32_t prime : set_cover_.chosen()) rows.push_back(matrix_.prime(prime));
    RowIndex chosen(spec_.shape(), rows, meter_);
    bool has_uncovered = false;
    for (const Row& row : best_.rows) {
      const uint32_t prime = matrix_.number_of(row.cube);
      if (prime == kNone || !set_cover_.is_chosen(prime))
        has_uncovered |= matrix_.sample_uncovered(row, chosen);
    }
    constexpr double kNotableGrowth =
        1.05;  // of the sample; while it grows, a failed check counts as progress
    if (!has_uncovered) best_.rows = std::move(rows);
    if (!has_uncovered || matrix_.points() > kNotableGrowth * points_at_progress_) note_progress();
  }

  void note_progress() {
    progressed_at_ = elapsed();
    points_at_progress_ = matrix_.points();
  }

  // Spends up to `steps` on making points complete, and as many on branch and bound.
  void try_proof(uint64_t steps) {
    const uint64_t last_step = meter_.steps() + steps;
    for (uint32_t point = 0; point < matrix_.points(); ++point) {
      if (meter_.steps() > last_step) return;
      matrix_.list_primes(point, max_primes());
    }
    const Family complete = matrix_.complete_points();
    std::optional<SetCover::Ids> smaller;
    if (!meter_.attempt(steps, [&] { smaller = cover_within(complete, fewest() - 1, meter_); })) return;
    if (!smaller) return mark_minimal();
    if (complete.size() == matrix_.points()) set_cover_.choose_only(*smaller);
  }

  Specification& spec_;
  Meter& meter_;
  Random random_{0};
  SetCover set_cover_;
  Matrix matrix_;
  StepShare listing_, growing_;
  SearchResult best_;
  uint64_t first_step_;
  uint64_t progressed_at_ = 0;  // in elapsed steps
  size_t points_at_progress_ = 0;
};

}  // namespace

SearchResult search_rows(Specification& spec, const Rows& start, uint64_t steps, uint64_t patience,
                         Meter& meter) {
  PrimeSearch search(spec, start, meter);
  meter.attempt(steps, [&] { search.run(patience); });
  return search.best();
}

}  // namespace kc
