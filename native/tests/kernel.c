/* Prints the kernel in use, or why there is none. */
#include <stdio.h>

#include "cjmle.h"

int main(void)
{
    const char *kernel;
    int code = cjmle_kernel(&kernel);
    if (code == CJMLE_OK)
        printf("kernel %s.\n", kernel);
    else
        printf("error %d in %s: %s\n", code, cjmle_version(), cjmle_last_error());
    return 0;
}
