#include <climits>
#include <functional>
#include <iostream>
#include <queue>
#include <vector>
using namespace std;
using ll = long long;
using P = pair<ll, int>;

int main() {
    int n, m;
    cin >> n >> m;
    vector<ll> w(n + 1);
    for (int i = 1; i <= n; i++) cin >> w[i];
    vector<vector<pair<int, ll>>> adj(n + 1);
    while (m--) {
        int u, v;
        ll len;
        cin >> u >> v >> len;
        adj[u].emplace_back(v, len);
        adj[v].emplace_back(u, len);
    }
    ll best = LLONG_MAX;
    vector<int> ans;
    for (int s = 1; s <= n; s++) {
        vector<ll> dist(n + 1, LLONG_MAX);
        priority_queue<P, vector<P>, greater<P>> pq;
        pq.push({dist[s] = 0, s});
        ll sum = 0;
        while (!pq.empty()) {
            auto [d, u] = pq.top();
            pq.pop();
            if (d > dist[u]) continue;
            sum += d * w[u];
            for (auto [v, len] : adj[u])
                if (len < dist[v] - d) pq.push({dist[v] = d + len, v});
        }
        if (sum < best) best = sum, ans.clear();
        if (sum == best) ans.push_back(s);
    }
    cout << ans.size() << "\n";
    for (int v : ans) cout << v << " ";
    cout << endl;
}
