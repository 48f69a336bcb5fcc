using Cjmle.Fast.IO;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Studies;

/// <summary>
/// Writes the bundled example: a made-up yes/no questionnaire on three correlated traits, with simulated answers.
/// </summary>
internal static class PersonalityExample
{
    private const int People = 1200, Seed = 2019;

    private static readonly Matrix Correlations = new(
        new[,] { { 1, -0.3, 0.15 }, { -0.3, 1, -0.2 }, { 0.15, -0.2, 1 } });

    /// <summary>
    /// For each trait, its items' names and wording. Every fourth item is worded the other way round.
    /// </summary>
    private static readonly (string Name, string Label)[][] Traits =
    [
        [
            ("enjoys_parties", "I enjoy a crowded party"),
            ("greets_strangers", "I strike up conversations in a queue"),
            ("tells_stories", "I tell stories to the whole table"),
            ("eats_alone", "I would rather eat lunch by myself"),
            ("hosts_friends", "I often have friends over"),
            ("joins_clubs", "I join clubs to meet people"),
            ("phones_to_chat", "I ring people just to chat"),
            ("leaves_early", "I am the first to leave a gathering"),
            ("likes_teamwork", "I do my best work in a team"),
            ("gives_toasts", "I volunteer to give the toast"),
            ("knows_neighbours", "I know my neighbours by name"),
            ("quiet_in_meetings", "I say little in meetings"),
            ("dances_first", "I am the first on the dance floor"),
            ("introduces_people", "I introduce my friends to each other"),
            ("busy_weekends", "My weekends are full of company"),
            ("travels_solo", "My ideal holiday has nobody else in it"),
            ("thinks_aloud", "I think by talking things through"),
            ("welcomes_newcomers", "I seek out the newcomer in a room"),
            ("laughs_loudly", "My laugh carries across the room"),
            ("avoids_small_talk", "I take a detour to avoid small talk"),
        ],
        [
            ("lies_awake", "I lie awake going over the day"),
            ("fears_bad_news", "An unexpected call makes me fear bad news"),
            ("rereads_messages", "I reread my messages for ways they might offend"),
            ("calm_in_crisis", "I keep a cool head when things go wrong"),
            ("dreads_exams", "I dread a test for days beforehand"),
            ("startles_easily", "A sudden noise makes me jump"),
            ("dwells_on_errors", "I wince at mistakes from years ago"),
            ("shrugs_off_blame", "Criticism slides off me"),
            ("tense_shoulders", "My shoulders are often tense"),
            ("needs_reassurance", "I ask others whether I did all right"),
            ("frets_over_money", "I fret over money even when there is enough"),
            ("sleeps_soundly", "I sleep well the night before a big day"),
            ("mood_swings", "My mood can turn within an hour"),
            ("expects_the_worst", "I picture the worst that could happen"),
            ("hates_waiting", "Waiting for a result ties my stomach in knots"),
            ("rarely_rattled", "It takes a lot to rattle me"),
            ("doubts_choices", "I doubt a choice as soon as I have made it"),
            ("feels_swamped", "Small setbacks leave me feeling swamped"),
            ("checks_symptoms", "A minor ache sends me looking up symptoms"),
            ("trusts_the_future", "I assume that things will work out"),
        ],
        [
            ("makes_lists", "I start the day with a list"),
            ("tidy_desk", "I clear my desk before I leave"),
            ("arrives_early", "I arrive with minutes to spare"),
            ("loses_keys", "I often hunt for my keys"),
            ("pays_bills_promptly", "I pay a bill the day it comes"),
            ("plans_meals", "I plan the week's meals ahead"),
            ("files_receipts", "I file my receipts"),
            ("misses_deadlines", "Deadlines creep up on me"),
            ("makes_the_bed", "I make my bed every morning"),
            ("packs_ahead", "I pack days before a trip"),
            ("keeps_a_budget", "I keep to a written budget"),
            ("leaves_dishes", "Dishes pile up in my sink"),
            ("reads_manuals", "I read the instructions before I begin"),
            ("labels_boxes", "My storage boxes have labels"),
            ("finishes_tasks", "I finish one job before starting the next"),
            ("forgets_birthdays", "I forget birthdays"),
            ("backs_up_files", "I back up my files on a schedule"),
            ("sorts_books", "My books stand in a deliberate order"),
            ("follows_routine", "My mornings follow a fixed routine"),
            ("improvises_trips", "I set off without booking anything"),
        ],
    ];

    public static void Write(string folder)
    {
        int factors = Traits.Length, count = Traits.Sum(trait => trait.Length);
        var random = new SeededRandom(Seed);
        Matrix intercepts = new(count, 1), loadings = new(count, factors), scores = new(People, factors);
        var items = new (string Name, string Label)[count];
        for (int item = 0; item < count; item++)
        {
            (int place, int trait) = Math.DivRem(item, factors);
            items[item] = Traits[trait][place];
            intercepts[item, 0] = 2.4 * random.NextUniform() - 1.2;
            loadings[item, trait] = (place % 4 == 3 ? -1 : 1) * (0.9 + 1.1 * random.NextUniform());
        }
        foreach (ref double score in scores.Values.AsSpan())
            score = random.NextNormal();
        scores = scores.Times(SymmetricEigen.Power(Correlations, 0.5));

        ResponseMatrix responses = Simulator.Draw(
            intercepts, loadings, scores, new SimulationOptions { Observed = 0.98, Seed = Seed },
            [.. items.Select(item => item.Name)]);
        Tool.WriteFile(
            Path.Combine(folder, "personality-labels.csv"),
            string.Concat(items.Select(item => $"{item.Name},{item.Label}\n").Prepend("item,label\n")));
        ResultFiles.WriteResponses(Path.Combine(folder, "personality.csv"), responses);
    }
}
