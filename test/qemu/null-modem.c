// Preloaded into QEMU, this is a null-modem cable between two of its 16550s: data both ways, and each end's RTS as the
// other's CTS. QEMU passes modem lines only to a real serial port, so the ends pose as /null-modem/0 and /null-modem/1.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdarg.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>

static const char FOLDER[] = "/null-modem/";
static int ends[2] = {-1, -1};
static int outputs[2];

static int open_end(const char *path) {
  if (ends[0] < 0 && socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) < 0) return -1;
  return ends[path[strlen(FOLDER)] == '1'];
}

int open64(const char *path, int flags, ...) {
  if (strncmp(path, FOLDER, strlen(FOLDER)) == 0) return open_end(path);
  va_list rest;
  va_start(rest, flags);
  int mode = va_arg(rest, int);
  va_end(rest);
  int (*next)(const char *, int, ...) = dlsym(RTLD_NEXT, "open64");
  return next(path, flags, mode);
}

// A cable stores nothing: when a port is opened and raises DTR, what was sent to it meanwhile is gone.
static void set_outputs(int end, int lines) {
  char lost[256];
  if (lines & ~outputs[end] & TIOCM_DTR) {
    while (recv(ends[end], lost, sizeof lost, MSG_DONTWAIT) > 0) continue;
  }
  outputs[end] = lines & (TIOCM_RTS | TIOCM_DTR);
}

int ioctl(int descriptor, unsigned long request, ...) {
  va_list rest;
  va_start(rest, request);
  int *lines = va_arg(rest, int *);
  va_end(rest);
  for (int end = 0; end < 2; end++) {
    if (descriptor != ends[end]) continue;
    if (request == TIOCMSET) set_outputs(end, *lines);
    if (request == TIOCMGET) *lines = TIOCM_DSR | TIOCM_CAR | outputs[end] | (outputs[!end] & TIOCM_RTS ? TIOCM_CTS : 0);
    return 0;
  }
  int (*next)(int, unsigned long, ...) = dlsym(RTLD_NEXT, "ioctl");
  return next(descriptor, request, lines);
}
