#include <iostream>
#include <queue>
#include <vector>
using namespace std;

long long bfs(const vector<vector<int>> &graph, int start) {
    vector<int> dist(graph.size(), -1);
    queue<int> q;
    dist[start] = 0;
    q.push(start);
    long long sum = 0;
    while (!q.empty()) {
        int cur = q.front();
        q.pop();
        sum += dist[cur];
        for (int next : graph[cur]) {
            if (dist[next] != -1) continue;
            dist[next] = dist[cur] + 1;
            q.push(next);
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
    int answer = 1;
    long long minSum = bfs(graph, 1);
    for (int i = 2; i <= N; i++) {
        long long sum = bfs(graph, i);
        if (sum < minSum) { minSum = sum; answer = i; }
    }
    cout << answer << endl;
    return 0;
}
