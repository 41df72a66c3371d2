#include "gw/fstat/atom_kernel.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "gw/fstat/atom_kernel.cpp"
#include <hwy/foreach_target.h>

#include "gw/fstat/simd-inl.hpp"
#include "gw/fstat/source_orbit-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ptnest::gw::fstat::HWY_NAMESPACE {
namespace {

/// What one call sums. With a `part`, it also sums the antenna matrix.
struct Request {
  const Template& wave;
  const Polarisations& polarisations;
  const Interval* part;
  std::optional<SourceOrbit> orbit;
  bool keeps_view;  ///< Whether the direction is that of AtomRows::view.
};

/// local_wave() for a run of rows: the phase within a turn, and the frequency in nodes above the
/// reference's. Each step is a short loop over the run, so that the processor overlaps its turns.
struct Run {
  Share range;
  alignas(64) std::array<float, Arrivals::capacity> cycles;
  alignas(64) std::array<float, Arrivals::capacity> offsets;

  // Where find_spectra() says to read: a vector's cell, or else each row's own four nodes. The
  // offsets are then from the cell's centre, or from the second node.
  std::array<const SpectrumCell*, Arrivals::capacity> cells;
  alignas(64) std::array<std::int32_t, Arrivals::capacity> first_values;
};

void find_phases(const AtomRows& rows, Share range, const Request& request, double nodes_per_hz,
                 Run& run) {
  Arrivals arrivals;
  run.range = range;
  const Template wave = request.wave;  // A copy, which no store can be taken to change.
  const std::size_t count = range.size();
  const double* seconds = &rows.view.arrivals[range.begin];
  const double* stretches = &rows.view.stretches[range.begin];

  if (!request.keeps_view) {
    for (std::size_t i = 0; i < count; i += hn::Lanes(Doubles())) {
      const std::size_t row = range.begin + i;
      store(barycentric_seconds(rows.sites, row, wave.direction), &arrivals.seconds[i]);
      store(along(wave.direction, rows.sites.velocity, row, all_doubles(1.0)),
            &arrivals.stretches[i]);
    }
    seconds = arrivals.seconds.data();
    stretches = arrivals.stretches.data();
  }
  if (request.orbit) {
    request.orbit->apply(seconds, stretches, count, arrivals);
    seconds = arrivals.seconds.data();
    stretches = arrivals.stretches.data();
  }

  const double* const track = &rows.track_nodes[range.begin];
  for (std::size_t i = 0; i < count; i += hn::Lanes(Doubles())) {
    const DoubleVector emitted = load(seconds + i);
    const DoubleVector cycles = spin_cycles(wave, emitted);
    const DoubleVector frequency = hn::Mul(spin_frequency(wave, emitted), load(stretches + i));
    store(hn::Sub(cycles, hn::Round(cycles)), &run.cycles[i]);
    store(hn::MulSub(frequency, all_doubles(nodes_per_hz), load(track + i)), &run.offsets[i]);
  }
}

HWY_INLINE const float* values_of(const Atoms& atoms) {
  return reinterpret_cast<const float*>(atoms.values.data());
}

/// The cell of a vector's middle lane, if that reaches all of the others.
HWY_INLINE const SpectrumCell* find_cell(AtomRows& rows, std::size_t row, float* offsets) {
  const float layer = std::rint(offsets[hn::Lanes(Floats()) / 2] / SpectrumCells::spacing);
  const FloatVector x = hn::Sub(load(offsets), all_floats(layer * SpectrumCells::spacing));
  const SpectrumCell* const cells =
      hn::AllTrue(Floats(), hn::Le(hn::Abs(x), all_floats(SpectrumCells::reach)))
          ? rows.cells.layer(static_cast<std::ptrdiff_t>(layer))
          : nullptr;
  if (cells == nullptr) {
    return nullptr;
  }

  store(x, offsets);
  const SpectrumCell& cell = cells[row / simd_width];
  for (std::size_t term = 0; term < cell.real.size(); ++term) {
    __builtin_prefetch(&cell.real[term]);
    __builtin_prefetch(&cell.imaginary[term]);
  }
  return &cell;
}

HWY_INLINE void find_nodes(const Atoms& atoms, const AtomRows& rows, std::size_t i, Run& run) {
  const hn::RebindToSigned<Floats> integers;
  const std::size_t row = run.range.begin + i;
  const FloatVector position = hn::Add(load(&run.offsets[i]), load(&rows.track_positions[row]));
  const FloatVector last = all_floats(static_cast<float>(atoms.nodes - 3));
  const auto node = hn::ConvertTo(integers, hn::Min(hn::Max(position, all_floats(1.0F)), last));

  store(hn::Sub(position, hn::ConvertTo(Floats(), node)), &run.offsets[i]);
  hn::StoreU(hn::Add(hn::LoadU(integers, &rows.first_values[row]),
                     hn::ShiftLeft<1>(hn::Sub(node, hn::Set(integers, 1)))),
             integers, &run.first_values[i]);
  for (std::size_t lane = 0; lane < hn::Lanes(Floats()); ++lane) {
    __builtin_prefetch(values_of(atoms) + run.first_values[i + lane]);
    __builtin_prefetch(values_of(atoms) + run.first_values[i + lane] + 7);
  }
}

/// The spectra outgrow the cache, and their order is none that the processor could foresee.
HWY_INLINE void find_spectra(const Atoms& atoms, AtomRows& rows, Run& run) {
  for (std::size_t i = 0; i < run.range.size(); i += hn::Lanes(Floats())) {
    run.cells[i] = find_cell(rows, run.range.begin + i, &run.offsets[i]);
    if (run.cells[i] == nullptr) {
      find_nodes(atoms, rows, i, run);
    }
  }
}

/// The value of Atoms::cubic_at(). Whole nodes are copied and transposed, which is several times
/// faster than gathering each number.
HWY_NOINLINE void read_nodes(const Atoms& atoms, const std::int32_t* first_values, FloatVector x,
                             ComplexVector& q) {
  std::array<std::array<float, 4 * simd_width>, 2> pairs;
  for (std::size_t lane = 0; lane < hn::Lanes(Floats()); ++lane) {
    std::copy_n(values_of(atoms) + first_values[lane], 4, &pairs[0][4 * lane]);
    std::copy_n(values_of(atoms) + first_values[lane] + 4, 4, &pairs[1][4 * lane]);
  }

  const FloatVector one = all_floats(1.0F);
  const FloatVector outer = hn::Mul(hn::MulSub(x, x, x), all_floats(1.0F / 6.0F));
  const FloatVector inner = hn::MulSub(outer, all_floats(3.0F), one);
  const std::array weights{hn::Mul(outer, hn::Sub(all_floats(2.0F), x)),
                           hn::Mul(inner, hn::Sub(x, one)), hn::Neg(hn::Mul(inner, x)),
                           hn::MulAdd(outer, x, outer)};
  q = complex_zero();
  for (std::size_t pair = 0; pair < pairs.size(); ++pair) {
    ComplexVector first;
    ComplexVector second;
    hn::LoadInterleaved4(Floats(), pairs[pair].data(), first.real, first.imaginary, second.real,
                         second.imaginary);
    add_scaled(weights[2 * pair], first, q);
    add_scaled(weights[2 * pair + 1], second, q);
  }
}

HWY_INLINE FloatVector cubic(const SpectrumCell::Terms& terms, std::size_t lane, FloatVector x) {
  const FloatVector upper = hn::MulAdd(load(&terms[3][lane]), x, load(&terms[2][lane]));
  return hn::MulAdd(hn::MulAdd(upper, x, load(&terms[1][lane])), x, load(&terms[0][lane]));
}

/// Q of the vector of rows that starts `i` into a run.
HWY_INLINE ComplexVector spectrum(const Atoms& atoms, const Run& run, std::size_t i) {
  const FloatVector x = load(&run.offsets[i]);
  if (const SpectrumCell* const cell = run.cells[i]) {
    return {cubic(cell->real, i % simd_width, x), cubic(cell->imaginary, i % simd_width, x)};
  }
  ComplexVector q;
  read_nodes(atoms, &run.first_values[i], x, q);
  return q;
}

/// The window's factor on the vector of rows from `row` on, and zero outside `wanted`.
HWY_INLINE FloatVector gains(const TransientWindow& window, const AtomRows& rows, std::size_t row,
                             Share wanted) {
  FloatVector gain = all_floats(1.0F);
  if (window.exists() && window.shape == TransientWindow::Shape::exponential) {
    std::array<float, simd_width> exponents;
    for (std::size_t lane = 0; lane < hn::Lanes(Floats()); lane += hn::Lanes(Doubles())) {
      const DoubleVector since =
          hn::Sub(load(&rows.seconds[row + lane]), all_doubles(window.start_seconds));
      store(hn::Mul(since, all_doubles(-1.0 / window.length_seconds)), &exponents[lane]);
    }
    gain = hn::Exp(Floats(), hn::Min(load(exponents.data()), hn::Zero(Floats())));
  }
  const auto before = [&](std::size_t bound) HWY_ATTR {
    return hn::FirstN(Floats(), std::clamp(bound, row, row + simd_width) - row);
  };
  return hn::IfThenElseZero(hn::AndNot(before(wanted.begin), before(wanted.end)), gain);
}

/// The rows of a group that lie in a stretch of time.
Share rows_within(const AtomRows& rows, Share group, Interval part) {
  const double* const seconds = rows.seconds.data();
  const auto first_from = [&](double time) -> std::size_t {
    return std::lower_bound(seconds + group.begin, seconds + group.end, time) - seconds;
  };
  return {first_from(part.begin), first_from(part.end)};
}

struct GroupSums {
  ComplexVector fa;
  ComplexVector fb;
  ComplexVector squares;  ///< Σ w a², and Σ w b².
  ComplexVector cross;    ///< Σ w a b, and nothing.
};

HWY_INLINE void add_run(const Atoms& atoms, const AtomRows& rows, const Request& request,
                        const Run& run, Share wanted, GroupSums& sums) {
  const std::size_t stride = rows.sites.size();
  for (std::size_t i = 0; i < run.range.size(); i += hn::Lanes(Floats())) {
    const std::size_t row = run.range.begin + i;
    ComplexVector value = complex_zero();
    add_derotated(spectrum(atoms, run, i), part_turn(load(&run.cycles[i])), value);

    FloatVector a = request.keeps_view
                        ? load(&rows.view.plus[row])
                        : antenna(request.polarisations.plus, &rows.tensors[row], stride);
    FloatVector b = request.keeps_view
                        ? load(&rows.view.cross[row])
                        : antenna(request.polarisations.cross, &rows.tensors[row], stride);
    if (request.part != nullptr) {
      const FloatVector gain = gains(request.wave.window, rows, row, wanted);
      const FloatVector weight = load(&rows.weights[row]);
      a = hn::Mul(gain, a);
      b = hn::Mul(gain, b);
      add_scaled(weight, {hn::Mul(a, a), hn::Mul(b, b)}, sums.squares);
      sums.cross.real = hn::MulAdd(weight, hn::Mul(a, b), sums.cross.real);
    }
    add_scaled(a, value, sums.fa);
    add_scaled(b, value, sums.fb);
  }
}

void sum_group(const Atoms& atoms, AtomRows& rows, const AtomRows::Group& group,
               const Request& request, SegmentSums& sums) {
  const Share wanted =
      request.part != nullptr ? rows_within(rows, group.rows, *request.part) : group.rows;
  const std::size_t end = padded(wanted.end);
  GroupSums found{complex_zero(), complex_zero(), complex_zero(), complex_zero()};

  // A run is added after the next one's phases, by when its cells have arrived.
  std::array<Run, 2> runs;
  Run* waiting = runs.data();
  Run* next = &runs[1];
  waiting->range = {};
  std::size_t row = wanted.begin - wanted.begin % simd_width;
  do {
    next->range = {};
    if (row < end) {
      find_phases(rows, {row, std::min(row + Arrivals::capacity, end)}, request, atoms.nodes_per_hz,
                  *next);
      find_spectra(atoms, rows, *next);
      row = next->range.end;
    }
    add_run(atoms, rows, request, *waiting, wanted, found);
    std::swap(waiting, next);
  } while (waiting->range.size() > 0);

  sums.add(group.segment, group.detector, SegmentSums::fa_real, totals(found.fa, found.fb));
  if (request.part != nullptr) {
    sums.add(group.segment, group.detector, SegmentSums::aa, totals(found.squares, found.cross));
  }
}

void sum_rows(const Atoms& atoms, AtomRows& rows, const Template& wave,
              const Polarisations& polarisations, const Interval* part, SegmentSums& sums) {
  const astro::Vector3 turned = wave.direction - rows.view.direction;
  const Request request{wave, polarisations, part,
                        wave.orbit.exists() ? std::optional(SourceOrbit(wave.orbit)) : std::nullopt,
                        dot(turned, turned) == 0.0};
  for (const AtomRows::Group& group : rows.groups) {
    sum_group(atoms, rows, group, request, sums);
  }
}

}  // namespace
}  // namespace ptnest::gw::fstat::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ptnest::gw::fstat {
namespace {

HWY_EXPORT(sum_rows);

}  // namespace

void AtomKernel::sum(const Template& wave, const Polarisations& polarisations, SegmentSums& sums) {
  HWY_DYNAMIC_DISPATCH(sum_rows)(atoms_, rows_, wave, polarisations, nullptr, sums);
}

void AtomKernel::sum_part(const Template& wave, const Polarisations& polarisations, Interval part,
                          SegmentSums& sums) {
  HWY_DYNAMIC_DISPATCH(sum_rows)(atoms_, rows_, wave, polarisations, &part, sums);
}

}  // namespace ptnest::gw::fstat
#endif
