#include <climits>
#include <functional>
#include <iostream>
#include <queue>
#include <utility>
#include <vector>
using namespace std;
using ll = long long;
using pli = pair<ll, int>;

int main() {
    int n, m;
    cin >> n >> m;
    vector<ll> w(n);
    for (auto &x : w) cin >> x;
    vector<vector<pair<int, ll>>> g(n);
    while (m--) {
        int u, v; ll c;
        cin >> u >> v >> c;
        g[u].push_back({v, c});
        g[v].push_back({u, c});
    }
    ll best = LLONG_MAX;
    vector<int> medians;
    for (int s = 0; s < n; s++) {
        vector<ll> d(n, LLONG_MAX);
        priority_queue<pli, vector<pli>, greater<pli>> pq;
        d[s] = 0;
        pq.push({0, s});
        ll sum = 0;
        while (!pq.empty()) {
            auto [du, u] = pq.top();
            pq.pop();
            if (du > d[u]) continue;
            sum += du * w[u];
            for (auto [v, c] : g[u])
                if (du + c < d[v]) {
                    d[v] = du + c;
                    pq.push({d[v], v});
                }
        }
        if (sum < best) { best = sum; medians.clear(); }
        if (sum == best) medians.push_back(s);
    }
    cout << best << "\n";
    for (int v : medians) cout << v << " ";
    cout << "\n";
}
