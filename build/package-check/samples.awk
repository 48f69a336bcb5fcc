# Writes the samples of Markdown files into the given folder.
# - A csharp block becomes a method, so that one build compiles them all. Errors name the Markdown line.
# - The cjmle commands of a shell block that uses the bundled examples/ become a script.

!inside && /^ *```/ {
    inside = 1
    language = $0
    sub(/^ *```/, "", language)
    name = FILENAME "_line" FNR
    gsub(/[^A-Za-z0-9]/, "_", name)
    start = FNR + 1
    directives = body = continued = ""
    next
}

inside && /^ *```/ {
    inside = 0
    if (language == "csharp") {
        file = folder "/" name ".cs"
        # The README's sample must compile as pasted.
        if (FILENAME != "README.md")
            directives = "using Cjmle.Fast;\nusing Cjmle.Fast.IO;\n" directives
        printf "#pragma warning disable CS0105, CS1998\n%snamespace Samples;\n", directives >file
        printf "static class %s { public static async Task Run(string[] args) {\n#line %d \"%s\"\n%s} }\n", name, start, FILENAME, body >file
        close(file)
    } else if (body ~ /[ =]examples\//) {
        file = folder "/" name ".sh"
        printf "%s", body >file
        close(file)
    }
    next
}

inside && language == "csharp" {
    if (/^using (static )?[A-Za-z.]+;/) {
        directives = directives $0 "\n"
        $0 = ""
    }
    body = body $0 "\n"
}

inside && language ~ /^(sh|bash|shell|)$/ && (continued || /^cjmle /) {
    body = body $0 "\n"
    continued = /\\$/
}
