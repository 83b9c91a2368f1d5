#include <algorithm>
#include <cstdio>
#include <vector>
using namespace std;
typedef long long ll;
const int MAXN = 200005;
vector<pair<int, ll>> g[MAXN];
ll c[MAXN], total, ans;

void dfs(int u, int fa) {
    for (auto e : g[u]) {
        int v = e.first;
        if (v == fa) continue;
        dfs(v, u);
        c[u] += c[v];
        ans += e.second * min(c[v], total - c[v]);
    }
}

int main() {
    int n;
    scanf("%d", &n);
    for (int i = 1; i <= n; i++) {
        scanf("%lld", &c[i]);
        total += c[i];
    }
    for (int i = 1; i < n; i++) {
        int a, b;
        ll l;
        scanf("%d %d %lld", &a, &b, &l);
        g[a].push_back({b, l});
        g[b].push_back({a, l});
    }
    dfs(1, 0);
    printf("%lld\n", ans);
}
