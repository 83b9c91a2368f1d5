#include <iostream>
#include <vector>
using namespace std;
using ll = long long;
struct Edge { int to; ll cost; };

int main() {
    ios::sync_with_stdio(false);
    cin.tie(nullptr);
    int n;
    cin >> n;
    vector<vector<Edge>> G(n);
    for (int i = 0; i < n - 1; i++) {
        int a, b;
        ll c;
        cin >> a >> b >> c;
        --a, --b;
        G[a].push_back({b, c});
        G[b].push_back({a, c});
    }
    vector<ll> sub(n), up(n), dp(n);
    for (ll &x : sub) cin >> x;
    vector<int> order{0}, par(n, -1);
    for (int i = 0; i < n; i++) {
        int v = order[i];
        for (Edge e : G[v]) {
            if (e.to == par[v]) continue;
            par[e.to] = v;
            up[e.to] = e.cost;
            order.push_back(e.to);
        }
    }
    for (int i = n - 1; i > 0; i--) {
        int v = order[i];
        sub[par[v]] += sub[v];
        dp[0] += sub[v] * up[v];
    }
    for (int i = 1; i < n; i++) {
        int v = order[i];
        dp[v] = dp[par[v]] + (sub[0] - sub[v] - sub[v]) * up[v];
    }
    for (int v = 0; v < n; v++) cout << dp[v] << " \n"[v == n - 1];
}
