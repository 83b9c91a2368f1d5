#include <cstdint>
#include <iostream>
#include <vector>

struct Edge {
    int to;
    std::int64_t length;
};

int main() {
    int n;
    std::cin >> n;
    std::vector<std::vector<Edge>> tree(n);
    for (int i = 0; i + 1 < n; ++i) {
        int a, b;
        std::int64_t length;
        std::cin >> a >> b >> length;
        tree[a - 1].push_back({b - 1, length});
        tree[b - 1].push_back({a - 1, length});
    }
    std::vector<std::int64_t> below(n), up(n), total(n);
    for (auto &w : below) std::cin >> w;
    std::vector<int> parent(n, -1), order{0};
    for (int i = 0; i < n; ++i) {
        int u = order[i];
        for (const Edge &e : tree[u]) {
            if (e.to == parent[u]) continue;
            parent[e.to] = u;
            up[e.to] = e.length;
            order.push_back(e.to);
        }
    }
    for (int i = n - 1; i > 0; --i) {
        int v = order[i];
        below[parent[v]] += below[v];
        total[0] += below[v] * up[v];
    }
    for (int i = 1; i < n; ++i) {
        int v = order[i];
        total[v] = total[parent[v]] + (below[0] - 2 * below[v]) * up[v];
    }
    for (int v = 0; v < n; ++v) std::cout << total[v] << (v + 1 < n ? ' ' : '\n');
    return 0;
}
