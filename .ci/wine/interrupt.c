/* Runs a command on a console of its own, presses Ctrl-C once it has started a file, and ends with its status. */

#include <windows.h>

static BOOL WINAPI ignore(DWORD event) { return event == CTRL_C_EVENT; }

int main(int count, char **arguments) {
    STARTUPINFOA startup = {.cb = sizeof startup};
    PROCESS_INFORMATION child;
    WIN32_FIND_DATAA found;
    DWORD status;
    FreeConsole();
    if (count != 2 || !AllocConsole() || !SetConsoleCtrlHandler(NULL, FALSE) || !SetConsoleCtrlHandler(ignore, TRUE) ||
        !CreateProcessA(NULL, arguments[1], NULL, NULL, FALSE, 0, NULL, NULL, &startup, &child)) {
        return 100;
    }
    while (FindFirstFileA("*.part", &found) == INVALID_HANDLE_VALUE) {
        if (WaitForSingleObject(child.hProcess, 20) != WAIT_TIMEOUT) return 101;
    }
    if (!GenerateConsoleCtrlEvent(CTRL_C_EVENT, 0) || WaitForSingleObject(child.hProcess, 30 * 1000) != WAIT_OBJECT_0) {
        TerminateProcess(child.hProcess, 102);
        return 102;
    }
    GetExitCodeProcess(child.hProcess, &status);
    return (int)status;
}
