#include <cstdio>
#include <set>
#include <utility>
#include <vector>
using namespace std;
typedef long long LL;
vector<pair<int, LL> > G[5005];
LL need[5005];
int n, m;

LL calc(int s) {
    vector<bool> done(n + 1, false);
    set<pair<LL, int> > q;
    q.insert(make_pair(0LL, s));
    LL ret = 0;
    while (!q.empty()) {
        LL d = q.begin()->first;
        int u = q.begin()->second;
        q.erase(q.begin());
        if (done[u]) continue;
        done[u] = true;
        ret += d * need[u];
        for (auto &e : G[u])
            if (!done[e.first]) q.insert(make_pair(d + e.second, e.first));
    }
    return ret;
}

int main() {
    int T;
    scanf("%d", &T);
    for (int tc = 1; tc <= T; tc++) {
        scanf("%d %d", &n, &m);
        for (int i = 1; i <= n; i++) {
            G[i].clear();
            scanf("%lld", need + i);
        }
        for (int i = 0; i < m; i++) {
            int u, v; LL w;
            scanf("%d %d %lld", &u, &v, &w);
            G[u].push_back(make_pair(v, w));
            G[v].push_back(make_pair(u, w));
        }
        LL ans = calc(1);
        for (int i = 2; i <= n; i++) {
            LL cur = calc(i);
            if (cur < ans) ans = cur;
        }
        printf("Case #%d: %lld\n", tc, ans);
    }
    return 0;
}
