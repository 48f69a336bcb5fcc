namespace Cjmle.Fast;

/// <summary>
/// The truncated SVD of Z = (y − item mean) / item sd, with missing as 0. Z is never stored: the person and item
/// passes multiply by it. The first k components start a fit with any k factors.
/// </summary>
internal sealed class ResidualSvd
{
    private const int LeastOversampling = 4;
    private const long SeedStream = 0x5_7A27;

    private readonly FitData data;
    private readonly PersonPass people;
    private readonly ItemPass items;
    private readonly ItemRows directions;

    public ResidualSvd(FitData data, int components)
    {
        this.data = data;

        // With the column of ones, a block then fills whole groups of four columns.
        int block = FloatTable.RoundUp(components + LeastOversampling + 1, 4) - 1;
        var shape = new ItemShape(block, Thresholds: 0, Form: ItemForm.Product);
        (people, items) = (data.PersonPass(shape), data.ItemPass(shape));
        directions = new ItemRows(data.Items.Length, shape);
        Scores = new PersonRows(data.Responses.People, block);

        // The seed is fixed: the start is a property of the data.
        var random = new SeededRandom(0, SeedStream);
        var seeds = new Matrix(block, data.Items.Length);
        for (int item = 0; item < data.Items.Length; item++)
        {
            (double scale, double shift) = data.Standardiser(item);
            (directions[item][block], directions[item][block + 1]) = ((float)scale, (float)shift);
            for (int row = 0; scale > 0 && row < block; row++)
                seeds[row, item] = random.NextUniform() - 0.5;
        }

        (double[] values, Matrix vectors) = BlockKrylov.Leading(TimesGram, seeds, components, data.Algebra);
        for (int row = 0; row < values.Length; row++)
        {
            foreach (ref double weight in vectors.WritableRow(row))
                weight *= Math.Sqrt(data.Census.AnsweringPeople / values[row]);
        }
        Project(vectors);
        Point = new StartPoint(Scores, Regress(components, values.Length), new double[data.Items.Length]);
        FillBeyondRank(values.Length, components);
    }

    /// <summary>Scores √N U, and slopes Σ (y − mean) θ / Σ θ² with both sums over the item's responses.</summary>
    public StartPoint Point { get; }

    private PersonRows Scores { get; }

    /// <summary>Scores = Z × vectors'.</summary>
    private void Project(Matrix vectors)
    {
        for (int item = 0; item < vectors.Columns; item++)
        {
            Span<float> row = directions[item];
            for (int vector = 0; vector < Scores.Factors; vector++)
                row[vector] = vector < vectors.Rows ? (float)vectors.Values[vector * vectors.Columns + item] : 0;
        }
        people.Run(new PersonTask(PersonAction.Gradient, directions, Scores) { Output = Scores });
    }

    private Matrix TimesGram(Matrix vectors)
    {
        Project(vectors);
        return ItemSums(Scores, vectors.Rows);
    }

    /// <summary>The first rows of table' × Z.</summary>
    private Matrix ItemSums(PersonRows table, int rows)
    {
        items.Run(directions, table, Detail.Gradient, items.AllItems);
        var sums = new Matrix(rows, directions.Rows);
        for (int item = 0; item < directions.Rows; item++)
        {
            ReadOnlySpan<double> own = items[item];
            for (int row = 0; row < rows; row++)
                sums.Values[row * sums.Columns + item] = own[1 + row];
        }
        return sums;
    }

    private Matrix Regress(int components, int rank)
    {
        Matrix cross = ItemSums(Scores, rank);
        var squares = new PersonRows(Scores.Rows, Scores.Factors);
        for (int person = 0; person < Scores.Rows; person++)
        {
            Span<float> scores = Scores[person], target = squares[person];
            for (int component = 0; component < rank; component++)
                target[component] = scores[component] * scores[component];
        }

        // A scale of 0 and a shift of 1 turn Z into the pattern of observed cells.
        for (int item = 0; item < directions.Rows; item++)
            (directions[item][Scores.Factors], directions[item][Scores.Factors + 1]) = (0, 1);
        Matrix energy = ItemSums(squares, rank), slopes = new(directions.Rows, components);
        for (int item = 0; item < slopes.Rows; item++)
        {
            double deviation = Math.Sqrt(data.CategoryMoments(item).Variance);
            for (int component = 0; component < rank; component++)
                slopes[item, component] = cross[component, item] * deviation / Math.Max(energy[component, item], 1e-2 * data.Census.Total(item) + 1e-30);
        }
        return slopes;
    }

    /// <summary>Data of a lower rank leave factors that no item measures. Noise keeps their covariance regular.</summary>
    private void FillBeyondRank(int rank, int components)
    {
        for (int person = 0; rank < components && person < Scores.Rows; person++)
        {
            var random = new SeededRandom(1, SeedStream, data.Census.PeopleBefore + person);
            for (int component = rank; component < components; component++)
                Scores[person][component] = (float)random.NextNormal();
        }
    }
}
