// Programs whose cost is known, to test the scaling campaign on: --command "./known_costs NAME [TIMES]".
// Only their cost matters, so most of them print no true median.

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <functional>
#include <map>
#include <queue>
#include <string>
#include <thread>
#include <unordered_map>
#include <vector>

namespace {

using Number = long long;
using Numbers = std::vector<Number>;
constexpr Number unreached = 1LL << 60;

struct Graph {
    int n;
    Numbers weights;
    std::vector<std::vector<std::pair<int, Number>>> neighbours;
};

Number read_number() {
    Number value = 0;
    return std::scanf("%lld", &value) == 1 ? value : 0;
}

Graph read_graph() {
    const int n = read_number(), m = read_number();
    Graph graph{n, Numbers(n), decltype(Graph::neighbours)(n)};
    for (Number& weight : graph.weights) weight = read_number();
    for (int edge = 0; edge < m; ++edge) {
        const Number u = read_number(), v = read_number(), length = read_number();
        graph.neighbours[u].emplace_back(v, length);
        graph.neighbours[v].emplace_back(u, length);
    }
    return graph;
}

Number weighted_sum(const Graph& graph, const Numbers& distances) {
    Number sum = 0;
    for (int v = 0; v < graph.n; ++v) sum += graph.weights[v] * distances[v];
    return sum;
}

Number search(const Graph& graph, int source) {
    Numbers distances(graph.n, unreached);
    std::vector<int> queue{source};
    distances[source] = 0;
    for (size_t next = 0; next < queue.size(); ++next) {
        for (auto [v, length] : graph.neighbours[queue[next]]) {
            if (distances[v] != unreached) continue;
            distances[v] = distances[queue[next]] + length;
            queue.push_back(v);
        }
    }
    return weighted_sum(graph, distances);
}

int cheapest(int candidates, const std::function<Number(int)>& cost) {
    Numbers costs;
    for (int u = 0; u < candidates; ++u) costs.push_back(cost(u));
    return std::min_element(costs.begin(), costs.end()) - costs.begin();
}

int linear(const Graph& graph) { return search(graph, 0) % graph.n; }

int linear_after_a_pause(const Graph& graph) {
    std::this_thread::sleep_for(std::chrono::milliseconds(30));
    return linear(graph);
}

// Rehashing costs a little more per vertex at each doubling of n, for a while.
int in_a_hash_table(const Graph& graph) {
    std::unordered_map<int, Number> weights;
    for (int v = 0; v < graph.n; ++v) weights[v] = graph.weights[v];
    return (weights.size() + linear(graph)) % graph.n;
}

int in_a_map(const Graph& graph) {
    std::map<std::pair<int, int>, Number> lengths;
    for (int u = 0; u < graph.n; ++u)
        for (auto [v, length] : graph.neighbours[u]) lengths[{v, u}] = length;
    return (lengths.size() + linear(graph)) % graph.n;
}

// The sort is a small part of the cost, beside reading the input.
int one_sort(const Graph& graph) {
    Numbers sorted = graph.weights;
    std::sort(sorted.begin(), sorted.end());
    return (sorted[graph.n / 2] + linear(graph)) % graph.n;
}

int quadratic(const Graph& graph) {
    return cheapest(graph.n, [&](int u) { return search(graph, u); });
}

int faintly_quadratic(const Graph& graph) {
    return cheapest(graph.n / 500 + 1, [&](int u) { return search(graph, u); });
}

int cubic(const Graph& graph) {
    std::vector<Numbers> distances(graph.n, Numbers(graph.n, unreached));
    for (int u = 0; u < graph.n; ++u) {
        distances[u][u] = 0;
        for (auto [v, length] : graph.neighbours[u]) distances[u][v] = length;
    }
    for (int via = 0; via < graph.n; ++via)
        for (Numbers& row : distances)
            for (int v = 0; v < graph.n; ++v) row[v] = std::min(row[v], row[via] + distances[via][v]);
    return cheapest(graph.n, [&](int u) { return weighted_sum(graph, distances[u]); });
}

// The solvers below are linear on random values with shuffled ids, and quadratic on some other input.

int weights_in_a_hash_table(const Graph& graph) {
    std::unordered_map<Number, int> counts;
    for (Number weight : graph.weights) ++counts[weight];
    return (counts.size() + linear(graph)) % graph.n;
}

int weights_in_a_reserved_table(const Graph& graph) {
    std::unordered_map<Number, int> counts;
    counts.reserve(graph.n);
    for (Number weight : graph.weights) ++counts[weight];
    return (counts.size() + linear(graph)) % graph.n;
}

// Checks every vertex at distance 0 with a search of its own.
int ties_searched_again(const Graph& graph) {
    return cheapest(graph.n, [&](int u) {
        return u == 0 || graph.neighbours[u][0].second == 0 ? search(graph, u) : unreached;
    });
}

// A quickselect that takes the first value as its pivot, and so is slow on sorted or equal weights.
int middle_weight_by_first_pivot(const Graph& graph) {
    Numbers values = graph.weights;
    auto low = values.begin(), high = values.end(), middle = low + graph.n / 2;
    while (high - low > 1) {
        const Number pivot = *low;
        const auto split = std::partition(low + 1, high, [&](Number value) { return value < pivot; }) - 1;
        std::iter_swap(low, split);
        if (split == middle) break;
        split < middle ? low = split + 1 : high = split;
    }
    return (*middle + linear(graph)) % graph.n;
}

// A table of its own with linear probing, which takes the low bits of a length for its hash.
int lengths_by_low_bits(const Graph& graph) {
    size_t slots = 1;
    while (slots < 4u * graph.n) slots *= 2;
    Numbers table(slots, -1);
    for (const auto& arcs : graph.neighbours) {
        for (auto [v, length] : arcs) {
            size_t slot = length * 40503 & (slots - 1);
            while (table[slot] != -1 && table[slot] != length) slot = (slot + 1) & (slots - 1);
            table[slot] = length;
        }
    }
    return (table[0] + 1 + linear(graph)) % graph.n;
}

}  // namespace

#define ENTRY(solver) {#solver, solver}

int main(int argc, char** argv) {
    const std::map<std::string, int (*)(const Graph&)> solvers{
        ENTRY(linear),
        ENTRY(linear_after_a_pause),
        ENTRY(in_a_hash_table),
        ENTRY(in_a_map),
        ENTRY(one_sort),
        ENTRY(quadratic),
        ENTRY(faintly_quadratic),
        ENTRY(cubic),
        ENTRY(weights_in_a_hash_table),
        ENTRY(weights_in_a_reserved_table),
        ENTRY(ties_searched_again),
        ENTRY(middle_weight_by_first_pivot),
        ENTRY(lengths_by_low_bits),
    };
    if (argc < 2 || !solvers.count(argv[1])) {
        std::fprintf(stderr, "give the name of one solver\n");
        return 2;
    }
    const Graph graph = read_graph();
    int answer = 0;
    for (int times = argc > 2 ? std::stoi(argv[2]) : 1; times > 0; --times) answer = solvers.at(argv[1])(graph);
    std::printf("%d\n", answer);
}
