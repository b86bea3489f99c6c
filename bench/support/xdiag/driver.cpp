// The lowest energy by XDiag, of a problem that description.mjs writes to standard input. It prints one JSON object.
#include <chrono>
#include <cstdio>
#include <iostream>
#include <stdexcept>
#include <string>
#include <sys/resource.h>
#include <utility>
#include <vector>

#include <xdiag/blocks/blocks.hpp>
#include <xdiag/kernels/sparse/csr_matrix.hpp>
#include <xdiag/linalg/lanczos/eigvals_lanczos.hpp>
#include <xdiag/operators/opsum.hpp>
#include <xdiag/utils/error.hpp>

using namespace xdiag;

template <typename T> T read() {
  T value;
  if (!(std::cin >> value)) throw std::runtime_error("The description ends early, or holds a wrong word.");
  return value;
}

// A list is its length, and then its items.
template <typename Reader> auto readList(Reader readItem) {
  std::vector<decltype(readItem())> items;
  for (auto left = read<int64_t>(); left > 0; left--) items.push_back(readItem());
  return items;
}

Representation readCharge() {
  auto name = read<std::string>();
  return Representation(name, read<int64_t>());
}

complex readComplex() {
  auto re = read<double>();
  return {re, read<double>()};
}

Op readFactor() {
  auto type = read<std::string>();
  auto sites = readList(read<int64_t>);
  return sites.empty() ? Op(type) : Op(type, sites);
}

OpSum readTerm() {
  auto value = read<double>();
  return value * Monomial(readList(readFactor));
}

RepresentationSet readSector() {
  auto irreps = readList(readCharge);
  auto permutations = readList([] { return Permutation(readList(read<int64_t>)); });
  arma::cx_vec characters(readList(readComplex));
  if (permutations.size() > 1) {
    PermutationGroup group(permutations);
    bool isReal = arma::abs(arma::imag(characters)).max() < 1e-14;
    irreps.push_back(isReal ? Representation(group, arma::vec(arma::real(characters))) : Representation(group, characters));
  }
  return RepresentationSet(irreps);
}

Block readBlock() {
  auto kind = read<std::string>();
  auto sites = read<int64_t>();
  auto levels = read<int64_t>();
  auto coding = read<std::string>();
  auto sector = readSector();
  if (kind == "Spinhalf") return Spinhalf(sites, sector, coding);
  if (kind == "Boson") return Boson(sites, levels, sector);
  if (kind == "Electron") return Electron(sites, sector);
  if (kind == "tJ") return tJ(sites, sector);
  throw std::runtime_error("There is no block " + kind + ".");
}

// The seconds since the last call.
double lap() {
  static auto last = std::chrono::steady_clock::now();
  auto before = std::exchange(last, std::chrono::steady_clock::now());
  return std::chrono::duration<double>(last - before).count();
}

template <typename Matrix> void solve(Matrix const &matrix, Block const &block, double basisSeconds) {
  double matrixSeconds = lap();
  auto result = eigvals_lanczos(matrix, block);
  std::printf(R"({"energy":%.15g,"dimension":%lld,"products":%lld,"stages":{"basis":%g,"matrix":%g,"solver":%g}})",
              result.eigenvalues(0), (long long)dim(block), (long long)result.niterations, basisSeconds, matrixSeconds,
              lap());
}

int main() try {
  bool isStored = read<std::string>() == "stored";
  OpSum hamiltonian;
  for (auto const &term : readList(readTerm)) hamiltonian += term;
  lap();
  Block block = readBlock();
  double basisSeconds = lap();
  if (!isStored) solve(hamiltonian, block, basisSeconds);
  else if (isreal(block)) solve(csr_matrix_32(hamiltonian, block), block, basisSeconds);
  else solve(csr_matrixC_32(hamiltonian, block), block, basisSeconds);
  rusage usage;
  getrusage(RUSAGE_SELF, &usage);
#ifdef __APPLE__
  usage.ru_maxrss /= 1024;
#endif
  std::fprintf(stderr, "peak KiB: %ld\n", usage.ru_maxrss);
} catch (Error const &error) {
  error_trace(error);
  return 1;
} catch (std::exception const &error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
