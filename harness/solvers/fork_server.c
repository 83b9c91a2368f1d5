/* Preloaded into a program under test, this holds it before its constructors and main, and forks it for each
   request. That spares each case the exec and the dynamic linking, and leaves the program's binary as it is.

   The messages are those of python_startup.py. A request is a working folder, with the descriptors of
   the three standard streams. It is answered by two lines: the fork's id, and then its wait status, processor
   seconds and peak memory. */

#define _GNU_SOURCE
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#define SOCKET_VARIABLE "CACTUS_MEDIAN_STARTUP_SOCKET"

static char folder[8192], line[128];

static void say(int channel, int length) {
    if (write(channel, line, length) != length) _exit(0);
}

static double seconds(struct timeval time) { return time.tv_sec + time.tv_usec / 1e6; }

/* Returns only in a fork, or if no socket is named. */
__attribute__((constructor)) static void fork_for_each_request(void) {
    const char *named = getenv(SOCKET_VARIABLE);
    if (!named) return;
    int channel = atoi(named);
    unsetenv(SOCKET_VARIABLE);
    unsetenv("LD_PRELOAD");
    unsetenv("LD_BIND_NOW");
    say(channel, sprintf(line, "ready\n"));
    for (;;) {
        int streams[3], status;
        union { struct cmsghdr header; char room[CMSG_SPACE(sizeof streams)]; } control;
        struct iovec text = {folder, sizeof folder - 1};
        struct msghdr request = {
            .msg_iov = &text, .msg_iovlen = 1, .msg_control = &control, .msg_controllen = sizeof control};
        ssize_t length = recvmsg(channel, &request, 0);
        if (length <= 0 || !CMSG_FIRSTHDR(&request)) _exit(0);
        folder[length] = 0;
        memcpy(streams, CMSG_DATA(CMSG_FIRSTHDR(&request)), sizeof streams);
        pid_t child = fork();
        if (child < 0) _exit(0);
        for (int number = 0; number < 3; number++) {
            if (!child) dup2(streams[number], number);
            close(streams[number]);
        }
        if (!child) {
            close(channel);
            if (chdir(folder)) _exit(127);
            return;
        }
        say(channel, sprintf(line, "%d\n", child));
        struct rusage usage;
        if (wait4(child, &status, 0, &usage) < 0) _exit(0);
        double cpu = seconds(usage.ru_utime) + seconds(usage.ru_stime);
        say(channel, sprintf(line, "%d %f %ld\n", status, cpu, usage.ru_maxrss));
    }
}
