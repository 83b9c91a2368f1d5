#include <algorithm>
#include <iostream>
#include <queue>
#include <vector>
using namespace std;

long long bfs(const vector<vector<int>> &graph, int start) {
    vector<int> dist(graph.size(), -1);
    queue<int> q;
    q.push(start);
    dist[start] = 0;
    long long sum = 0;
    while (!q.empty()) {
        int cur = q.front();
        q.pop();
        sum += dist[cur];
        for (int nxt : graph[cur])
            if (dist[nxt] == -1) {
                dist[nxt] = dist[cur] + 1;
                q.push(nxt);
            }
    }
    return sum;
}

int main() {
    int N, M;
    cin >> N >> M;
    vector<vector<int>> graph(N + 1);
    for (int i = 0; i < M; i++) {
        int a, b;
        cin >> a >> b;
        graph[a].push_back(b);
        graph[b].push_back(a);
    }
    vector<long long> score;
    for (int i = 1; i <= N; i++) score.push_back(bfs(graph, i));
    cout << min_element(score.begin(), score.end()) - score.begin() + 1 << '\n';
}
