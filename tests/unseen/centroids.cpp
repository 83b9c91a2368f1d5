#include <algorithm>
#include <iostream>
#include <vector>
using namespace std;
int n;
vector<vector<int>> adj;
vector<int> res;

int dfs(int u, int p) {
    int size = 1, heaviest = 0;
    for (int v : adj[u]) {
        if (v == p) continue;
        int s = dfs(v, u);
        size += s;
        heaviest = max(heaviest, s);
    }
    if (2 * max(heaviest, n - size) <= n) res.push_back(u);
    return size;
}

int main() {
    ios::sync_with_stdio(false);
    cin.tie(nullptr);
    int t;
    cin >> t;
    while (t--) {
        cin >> n;
        adj.assign(n + 1, {});
        res.clear();
        for (int i = 1; i < n; i++) {
            int u, v;
            cin >> u >> v;
            adj[u].push_back(v);
            adj[v].push_back(u);
        }
        dfs(1, 0);
        sort(res.begin(), res.end());
        cout << res.size() << '\n';
        for (size_t i = 0; i < res.size(); i++)
            cout << res[i] << (i + 1 == res.size() ? '\n' : ' ');
    }
}
