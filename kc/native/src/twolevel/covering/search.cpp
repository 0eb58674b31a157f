#include "twolevel/covering/search.hpp"

#include "twolevel/covering/branch_and_bound.hpp"
#include "twolevel/covering/matrix.hpp"

namespace kc {
namespace {

// Keeps one kind of work to its share of all the steps so far.
class Ration {
 public:
  Ration(double share, Meter& meter) : share_(share), meter_(meter), first_step_(meter.steps()) {}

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

class Search {
 public:
  Search(Specification& spec, const Rows& start, Meter& meter)
      : spec_(spec),
        meter_(meter),
        covering_(random_, meter),
        matrix_(spec, covering_, random_, meter),
        listing_(kListingShare, meter),
        growing_(kGrowingShare, meter),
        best_{start},
        first_step_(meter.steps()) {}

  const Found& best() const { return best_; }

  // Searches in ever longer stints, and tries a proof after each that made no progress.
  void run(uint64_t patience) {
    constexpr uint64_t kFirstStint = 1 << 18;  // steps; most small PLAs are settled by then
    begin();
    // A search that was slow to get this far is given longer to get further.
    auto has_patience = [&] { return elapsed() < patience + progressed_at_ + progressed_at_ / 2; };
    for (uint64_t stint = kFirstStint; !is_proved() && has_patience(); stint += stint / 2) {
      const uint64_t began = elapsed();
      while (!is_proved() && has_patience() && elapsed() < began + stint) move();
      if (!is_proved() && progressed_at_ < began) try_proof(stint / 2);
    }
  }

 private:
  // Of the steps. With less for either, wide PLAs starve for primes, and with more, tables for moves.
  static constexpr double kListingShare = 0.15;
  static constexpr double kGrowingShare = 0.35;

  uint64_t elapsed() const { return meter_.steps() - first_step_; }
  size_t fewest() const { return best_.rows.size(); }
  bool is_proved() const { return best_.bound == fewest(); }
  void conclude() { best_.bound = fewest(); }

  // The primes of one point that are worth listing. A long search can afford more.
  size_t most_primes() const {
    constexpr size_t kLeast = 1000;
    constexpr uint64_t kStepsPerFurtherPrime = 1 << 18;
    return kLeast + elapsed() / kStepsPerFurtherPrime;
  }

  // Chooses a prime around each row, and samples the points that only this row covers.
  void begin() {
    RowIndex others(spec_.shape(), best_.rows, meter_);
    for (Slot slot = 0; slot < fewest(); ++slot) {
      Row row = best_.rows[slot];
      if (!spec_.drop_idle_outputs(row)) continue;
      const uint32_t prime = matrix_.add_prime_around(row);
      if (!covering_.is_chosen(prime)) covering_.choose(prime);
      others.erase(slot);
      matrix_.sample_gaps(row, others);
      others.insert(row);
    }
    note_progress();
  }

  // Covers one point, with fewer primes in all than the best cover has.
  void move() {
    if (covering_.uncovered().empty()) {
      covering_.drop_redundant();
      if (covering_.size() < fewest()) check();
    }
    while (covering_.size() >= fewest())
      if (!covering_.drop_cheapest()) return conclude();  // so many are essential
    if (covering_.uncovered().empty()) return;

    const bool swaps = covering_.size() + 1 == fewest();
    if (swaps && !covering_.drop_cheapest()) return conclude();  // the essential primes do not suffice
    const uint32_t point = covering_.uncovered()[random_.below(covering_.uncovered().size())];
    find_primes_for(point);
    if (!covering_.is_covered(point)) covering_.cover(point);
    if (swaps) covering_.weigh_uncovered();
  }

  void find_primes_for(uint32_t point) {
    listing_.spend_on([&] { matrix_.list_primes(point, most_primes()); });
    if (covering_.sets_with(point).empty())
      matrix_.grow_prime(point);
    else if (!matrix_.is_complete(point) && !matrix_.is_full())
      growing_.spend_on([&] { matrix_.grow_prime(point); });
  }

  // The chosen primes are a cover if they hold those rows of the best cover that are not among them.
  void check() {
    Rows rows;
    for (uint32_t prime : covering_.chosen()) rows.push_back(matrix_.prime(prime));
    RowIndex chosen(spec_.shape(), rows, meter_);
    bool has_gaps = false;
    for (const Row& row : best_.rows) {
      const uint32_t prime = matrix_.number_of(row.cube);
      if (prime == kNone || !covering_.is_chosen(prime)) has_gaps |= matrix_.sample_gaps(row, chosen);
    }
    constexpr double kNotableGrowth = 1.05;  // of the sample; while it grows, a failed check is no setback
    if (!has_gaps) best_.rows = std::move(rows);
    if (!has_gaps || matrix_.points() > kNotableGrowth * points_at_progress_) note_progress();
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
      matrix_.list_primes(point, most_primes());
    }
    const Family complete = matrix_.complete_points();
    std::optional<Covering::Ids> smaller;
    if (!meter_.attempt(steps, [&] { smaller = cover_within(complete, fewest() - 1, meter_); })) return;
    if (!smaller) return conclude();
    if (complete.size() == matrix_.points()) covering_.choose_only(*smaller);
  }

  Specification& spec_;
  Meter& meter_;
  Random random_{0};
  Covering covering_;
  Matrix matrix_;
  Ration listing_, growing_;
  Found best_;
  uint64_t first_step_;
  uint64_t progressed_at_ = 0;  // in elapsed steps
  size_t points_at_progress_ = 0;
};

}  // namespace

Found search_rows(Specification& spec, const Rows& start, uint64_t steps, uint64_t patience, Meter& meter) {
  Search search(spec, start, meter);
  meter.attempt(steps, [&] { search.run(patience); });
  return search.best();
}

}  // namespace kc
