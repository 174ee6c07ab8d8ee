/* The tokens of C, for both mka and flex. Only flex reads the code. */
%{
#include <time.h>
enum { TYPE = 1, CONTROL, KEYWORD, NAME, INTEGER, REAL, STRING, CHARACTER, OPERATOR, PUNCTUATION };
%}
%option noyywrap nounput noinput never-interactive

digit     [0-9]
letter    [A-Za-z_]
exponent  [Ee][+-]?{digit}+

%%
[ \t\r\n]+                                                      ;
"/*"([^*]|\*+[^*/])*\*+"/"                                      ;
"//".*                                                          ;
void|char|short|int|long|float|double|signed|unsigned           { return TYPE; }
if|else|for|while|do|switch|case|default|break|continue|return  { return CONTROL; }
const|static|extern|struct|union|enum|typedef|sizeof|volatile   { return KEYWORD; }
{letter}({letter}|{digit})*                                     { return NAME; }
({digit}+|0[Xx][0-9A-Fa-f]+)[UuLl]*                             { return INTEGER; }
{digit}+{exponent}|{digit}*\.{digit}+{exponent}?                { return REAL; }
\"([^"\\\n]|\\.)*\"                                             { return STRING; }
'([^'\\\n]|\\.)+'                                               { return CHARACTER; }
[-+*/%&|^<>=!]=?|"++"|"--"|"&&"|"||"|"<<"=?|">>"=?|"->"|[~?.]   { return OPERATOR; }
[][(){},;:#]|"..."                                              { return PUNCTUATION; }
%%

static long long nanoseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1000000000LL + now.tv_nsec;
}

/* Usage: scanner FILE PASSES. Scans in memory, and prints the nanoseconds and the tokens of a pass. */
int main(int argc, char **argv) {
    static char text[16 << 20];
    FILE *file = argc == 3 ? fopen(argv[1], "rb") : NULL;
    if (!file) return 2;
    /* flex wants two zero bytes after the text. */
    size_t size = fread(text, 1, sizeof text - 2, file) + 2;
    long tokens = 0;
    long long start = nanoseconds();
    for (long passes = atol(argv[2]); passes > 0; passes--) {
        YY_BUFFER_STATE buffer = yy_scan_buffer(text, size);
        for (tokens = 0; yylex(); tokens++) {}
        yy_delete_buffer(buffer);
    }
    printf("%lld %ld\n", nanoseconds() - start, tokens);
    return 0;
}
