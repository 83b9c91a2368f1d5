#include <iostream>
#include <vector>

int main() {
    const long long NONE = -1;
    int n, m;
    std::cin >> n >> m;
    std::vector<std::vector<long long>> d(n, std::vector<long long>(n, NONE));
    for (int i = 0; i < n; i++) d[i][i] = 0;
    for (int i = 0; i < m; i++) {
        int a, b;
        std::cin >> a >> b;
        std::cin >> d[a][b];
        d[b][a] = d[a][b];
    }
    std::vector<long long> people(n);
    for (int i = 0; i < n; i++) std::cin >> people[i];
    for (int k = 0; k < n; k++)
        for (int i = 0; i < n; i++) {
            if (d[i][k] == NONE) continue;
            for (int j = 0; j < n; j++) {
                if (d[k][j] == NONE) continue;
                if (d[i][j] == NONE || d[i][k] < d[i][j] - d[k][j])
                    d[i][j] = d[i][k] + d[k][j];
            }
        }
    int bestTown = -1;
    long long bestCost = 0;
    for (int i = 0; i < n; i++) {
        long long cost = 0;
        for (int j = 0; j < n; j++) cost += people[j] * d[i][j];
        if (bestTown < 0 || cost < bestCost) {
            bestTown = i;
            bestCost = cost;
        }
    }
    std::cout << bestTown << " " << bestCost << std::endl;
    return 0;
}
