namespace Cjmle.Fast.IO;

/// <summary>The names that people give to columns other than items. Letter case and punctuation do not count.</summary>
internal static class ColumnNames
{
    // Each list is in order of preference.
    private const string People = " id personid responseid respondentid participantid subjectid studentid userid "
        + "examineeid candidateid caseid learnerid "
        + "idstud cntstuid pid sid uid person respondent participant subject subj student user examinee "
        + "candidate learner case ";
    private const string Items = " item itemid itemname itemnr itemno itemnum itemnumber itemcode questionid question "
        + "questionnr questionno questionnumber " + "problemid problem taskid task variable name ";
    private const string Responses =
        " resp response correct iscorrect score value answer rating outcome result acc accuracy y ";
    private const string Indexes = " unnamed0 indexlevel0 index rowname rownames rowid ";
    private const string Summaries = " total totals grandtotal sum mean average ";
    private const string Covariates = " age agegroup sex gender female male country cnt region language education "
        + "ethnicity race grade cohort wave booklet "
        + "timestamp date duration progress finished totalscore sumscore ";

    private const string QualtricsOwn = " startdate enddate recordeddate ipaddress durationinseconds externalreference "
        + "distributionchannel userlanguage recipientlastname recipientfirstname recipientemail locationlatitude "
        + "locationlongitude ";

    private const string Traits = " age agegroup sex gender female male country cnt cohort wave booklet ";
    private const string Counts = " freq frequency count counts n ncases ";
    private const string Orders = " attempt attemptnumber attemptno try orderid timestamp datetime starttime date ";
    private const string Remarks = " note notes remark remarks comment comments label wording text description source ";

    private const string LikelyCovariates =
        " total sum score rawscore group condition school class site form version year month time weight income state ";

    public static bool IsId(string name) => IdRank(name) >= 0;

    /// <summary>Lower for a likelier name of the person's id, 0 for 'id' itself, and −1 for any other name.</summary>
    public static int IdRank(string name) => Rank(People, name);

    public static int ItemRank(string name) => Rank(Items, name);

    public static bool IsResponse(string name) => Rank(Responses, name) >= 0;

    /// <summary>The row numbers that R and pandas add.</summary>
    public static bool IsIndex(string name) => name.Length == 0 || Rank(Indexes, name) >= 0;

    /// <summary>Such as school_id or schoolID, but not timid.</summary>
    public static bool EndsInId(string name) =>
        name is [.., '_' or '.' or ' ' or '-', 'i' or 'I', 'd' or 'D'] or [.., >= 'a' and <= 'z', 'I', 'd' or 'D'];

    /// <summary>Names of columns that are not items, unless they are coded and correlated like the items.</summary>
    public static bool IsCovariate(string name) => Rank(Covariates, name) >= 0 || IsNeverItem(name);

    /// <summary>A survey tool's own columns, and those marked as covariates.</summary>
    public static bool IsNeverItem(string name) =>
        Rank(QualtricsOwn, name) >= 0 || name.StartsWith("cov_", StringComparison.OrdinalIgnoreCase)
        || name.StartsWith("Q_Re", StringComparison.Ordinal)
        || name.Split('_')[^1] is "First Click" or "Last Click" or "Page Submit" or "Click Count";

    /// <summary>Covariates that often go with the responses, and hardly ever are one.</summary>
    public static bool IsTrait(string name) => Rank(Traits, name) >= 0;

    public static bool IsCount(string name) => Rank(Counts, name) >= 0;

    /// <summary>Lower for a likelier name of a column that orders repeated responses, and −1 for any other.</summary>
    public static int OrderRank(string name) => Rank(Orders, name);

    public static bool IsRemark(string name) => Rank(Remarks, name) >= 0;

    /// <summary>Names that an item may have too, if its values are those of the others.</summary>
    public static bool IsLikelyCovariate(string name) => Rank(LikelyCovariates, name) >= 0;

    /// <summary>The id of a row that sums up the others.</summary>
    public static bool IsSummary(ReadOnlySpan<char> id) =>
        id.Length > 2 && !char.IsAsciiDigit(id[^1]) && Rank(Summaries, id) >= 0;

    /// <summary>What q4 and q12 have in common; null for a name without a number.</summary>
    public static string? Family(string name)
    {
        char[] rest = new char[name.Length];
        int length = 0;
        foreach (char next in name)
        {
            if (!char.IsAsciiDigit(next))
                rest[length++] = next;
        }
        return length < name.Length ? new string(rest, 0, length).ToUpperInvariant() : null;
    }

    private static int Rank(string list, ReadOnlySpan<char> name)
    {
        // No name on a list ends in a digit but 0, which settles most items at once.
        if (name.Length > 30 || name is [] or [.., >= '1' and <= '9'])
            return -1;
        char[] word = new char[name.Length + 2];
        int length = 0;
        word[length++] = ' ';
        foreach (char next in name)
        {
            if (char.IsLetterOrDigit(next))
                word[length++] = char.ToLowerInvariant(next);
        }
        word[length++] = ' ';
        return list.AsSpan().IndexOf(word.AsSpan(0, length));
    }
}
