// As replay.js, on CaDiCaL. Its own command stops at the first satisfiable query.
#include <cadical.hpp>
#include <ctime>
#include <fstream>
#include <iostream>
#include <sstream>
#include <vector>

int main(int, char **argv) {
  std::vector<std::pair<bool, std::vector<int>>> lines;
  std::ifstream file(argv[1]);
  for (std::string line; std::getline(file, line);) {
    if (line.empty() || line[0] == 'c' || line[0] == 'p') continue;
    std::istringstream numbers(line.substr(line[0] == 'a'));
    lines.push_back({line[0] == 'a', {}});
    for (int number; numbers >> number && number != 0;) lines.back().second.push_back(number);
  }
  std::clock_t start = std::clock();
  CaDiCaL::Solver solver;
  solver.set("quiet", 1);
  int satisfiable = 0;
  for (auto &[isQuery, numbers] : lines) {
    for (int number : numbers) isQuery ? solver.assume(number) : solver.add(number);
    if (!isQuery) solver.add(0);
    else if (solver.solve() == 10) satisfiable++;
  }
  std::cout << satisfiable << ' ' << double(std::clock() - start) / CLOCKS_PER_SEC << '\n';
}
