#include <algorithm>
#include <iostream>
#include <vector>
using namespace std;
int n;
long long cost;
vector<vector<int>> adj;
vector<int> centroids;

int dfs(int u, int p) {
    int sz = 1, mx = 0;
    for (int v : adj[u]) {
        if (v == p) continue;
        int s = dfs(v, u);
        sz += s;
        mx = max(mx, s);
        cost += min(s, n - s);
    }
    if (2 * max(mx, n - sz) <= n) centroids.push_back(u);
    return sz;
}

int main() {
    int T;
    cin >> T;
    for (int tc = 1; tc <= T; tc++) {
        cin >> n;
        adj.assign(n + 1, {});
        centroids.clear();
        cost = 0;
        for (int i = 1; i < n; i++) {
            int u, v;
            cin >> u >> v;
            adj[u].push_back(v);
            adj[v].push_back(u);
        }
        dfs(1, 0);
        sort(centroids.begin(), centroids.end());
        cout << "Case #" << tc << ": " << cost << "\n";
        for (int v : centroids) cout << v << " ";
        cout << "\n";
    }
}
