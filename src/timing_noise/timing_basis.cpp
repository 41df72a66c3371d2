#include "timing_noise/timing_basis.hpp"

#include <fmt/core.h>

#include <Eigen/QR>
#include <algorithm>

#include "ptnest/error.hpp"
#include "timing_noise/kernels.hpp"

namespace ptnest::timing {
namespace {

/// A column with less than this share outside the space of those before it is not independent.
constexpr double least_independence = 1e-9;

/// R of the weighted columns' QR factorisation.
Eigen::MatrixXd triangle_of(const Columns& design, const std::vector<std::size_t>& kept,
                            const std::vector<double>& errors) {
  const auto rows = static_cast<Eigen::Index>(errors.size());
  const auto columns = static_cast<Eigen::Index>(kept.size() + 1);
  if (rows < columns) {
    throw InputError(
        fmt::format("{} TOAs are too few to fit {} parameters and an offset", rows, kept.size()));
  }

  using Column = Eigen::Map<const Eigen::VectorXd>;
  Eigen::MatrixXd weighted(rows, columns);
  weighted.col(0) = Column(errors.data(), rows).cwiseInverse();
  for (Eigen::Index j = 1; j < columns; ++j) {
    weighted.col(j) = Column(design[kept[j - 1]].data(), rows).cwiseProduct(weighted.col(0));
  }

  // Each is scaled to a largest entry of 1, since the column of a high derivative could overflow.
  const Eigen::VectorXd sizes = weighted.cwiseAbs().colwise().maxCoeff();
  weighted = weighted * sizes.cwiseInverse().asDiagonal();
  const Eigen::HouseholderQR<Eigen::Ref<Eigen::MatrixXd>> qr(weighted);
  const Eigen::MatrixXd triangle = weighted.topRows(columns).triangularView<Eigen::Upper>();
  return triangle * sizes.asDiagonal();
}

/// False if every column is independent.
bool drop_first_dependent(const Eigen::MatrixXd& triangle, std::vector<std::size_t>& kept) {
  for (Eigen::Index j = 1; j < triangle.cols(); ++j) {
    if (std::abs(triangle(j, j)) < least_independence * triangle.col(j).cwiseAbs().maxCoeff()) {
      kept.erase(kept.begin() + (j - 1));
      return true;
    }
  }
  return false;
}

RowMatrix inverse_of(const Eigen::MatrixXd& triangle) {
  const auto size = static_cast<std::size_t>(triangle.cols());
  RowMatrix inverse(size, size);
  for (Eigen::Index j = 0; j < triangle.cols(); ++j) {
    const Eigen::VectorXd column =
        triangle.triangularView<Eigen::Upper>().solve(Eigen::VectorXd::Unit(triangle.cols(), j));
    for (Eigen::Index i = 0; i <= j; ++i) {
      inverse[i][j] = column[i];
    }
  }
  return inverse;
}

}  // namespace

TimingBasis make_timing_basis(const Columns& design, const std::vector<double>& errors) {
  TimingBasis basis;
  for (std::size_t j = 0; j < design.size(); ++j) {
    if (std::any_of(design[j].begin(), design[j].end(), [](double x) { return x != 0.0; })) {
      basis.kept.push_back(j);
    }
  }

  Eigen::MatrixXd triangle = triangle_of(design, basis.kept, errors);
  while (drop_first_dependent(triangle, basis.kept)) {
    triangle = triangle_of(design, basis.kept, errors);
  }
  basis.to_parameters = inverse_of(triangle);

  // Most entries of a design matrix are the zeros of DMX and JUMP, which are skipped here.
  basis.vectors = RowMatrix(errors.size(), basis.size());
  RowList rows;
  std::vector<double> entries;
  for (std::size_t i = 0; i < errors.size(); ++i) {
    rows.assign(1, basis.to_parameters[0]);
    entries.assign(1, 1.0);
    for (std::size_t j = 0; j < basis.kept.size(); ++j) {
      if (const double entry = design[basis.kept[j]][i]; entry != 0.0) {
        rows.push_back(basis.to_parameters[j + 1]);
        entries.push_back(entry);
      }
    }
    sum_rows(rows, entries, basis.vectors.stride(), basis.vectors[i]);
  }
  return basis;
}

}  // namespace ptnest::timing
