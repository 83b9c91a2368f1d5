#include <algorithm>
#include <cstdio>
using namespace std;
typedef long long ll;
const int N = 200005;
int n, head[N], nxt[2 * N], to[2 * N], cnt;
ll len[2 * N], c[N], sz[N], f[N];

void add(int u, int v, ll w) {
    to[++cnt] = v; len[cnt] = w; nxt[cnt] = head[u]; head[u] = cnt;
}
void dfs1(int u, int fa) {
    sz[u] = c[u];
    for (int i = head[u]; i; i = nxt[i]) {
        int v = to[i];
        if (v == fa) continue;
        dfs1(v, u);
        sz[u] += sz[v];
        f[1] += sz[v] * len[i];
    }
}
void dfs2(int u, int fa) {
    for (int i = head[u]; i; i = nxt[i]) {
        int v = to[i];
        if (v == fa) continue;
        f[v] = f[u] + (sz[1] - sz[v] - sz[v]) * len[i];
        dfs2(v, u);
    }
}
int main() {
    scanf("%d", &n);
    for (int i = 1; i <= n; i++) scanf("%lld", &c[i]);
    for (int i = 1; i < n; i++) {
        int u, v; ll w;
        scanf("%d%d%lld", &u, &v, &w);
        add(u, v, w); add(v, u, w);
    }
    dfs1(1, 0);
    dfs2(1, 0);
    printf("%lld\n", *min_element(f + 1, f + n + 1));
    return 0;
}
