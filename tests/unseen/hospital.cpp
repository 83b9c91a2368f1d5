#include <cstdio>
const int MAXN = 1005;
const long long INF = 0x3f3f3f3f3f3f3f3fLL;
long long d[MAXN][MAXN], p[MAXN];

int main() {
    int n, m;
    scanf("%d %d", &n, &m);
    for (int i = 1; i <= n; i++)
        for (int j = 1; j <= n; j++) d[i][j] = i == j ? 0 : INF;
    for (int i = 0; i < m; i++) {
        int a, b;
        long long c;
        scanf("%d %d %lld", &a, &b, &c);
        if (c < d[a][b]) d[a][b] = d[b][a] = c;
    }
    for (int i = 1; i <= n; i++) scanf("%lld", &p[i]);
    for (int k = 1; k <= n; k++)
        for (int i = 1; i <= n; i++)
            for (int j = 1; j <= n; j++)
                if (d[i][k] + d[k][j] < d[i][j]) d[i][j] = d[i][k] + d[k][j];
    int pos = 0;
    long long ans = INF;
    for (int i = 1; i <= n; i++) {
        long long s = 0;
        for (int j = 1; j <= n; j++) s += d[i][j] * p[j];
        if (s < ans) { ans = s; pos = i; }
    }
    printf("%d %lld\n", pos, ans);
    return 0;
}
