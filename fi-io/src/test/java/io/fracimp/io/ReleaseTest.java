package io.fracimp.io;

import static io.fracimp.io.Fixtures.values;
import static java.lang.Double.NaN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fracimp.core.Column;
import io.fracimp.core.Context;
import io.fracimp.core.Notes;
import io.fracimp.core.Options;
import io.fracimp.core.Progress;
import io.fracimp.core.ReplicateScale;
import io.fracimp.core.Table;
import io.fracimp.core.Variable;
import io.fracimp.core.Workers;
import io.fracimp.core.rows.Completion;
import io.fracimp.core.rows.Release;
import io.fracimp.core.rows.Rows;
import io.fracimp.core.rows.UnitBlock;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReleaseTest {
  private static final double SKIP = Column.NOT_APPLICABLE;
  private static final String DATA =
      """
      id;Mood;smoker;packs;=remark;height
      007;+;no;;=1+1;1,5
      008;-9;yes;;"a;""b";1.234
      009;-;yes;2;'@x;-2
      """;
  private static final Variable MOOD = Variable.ordinal("mood", "-", "+");
  private static final List<Declaration> USED =
      List.of(
          Declaration.of(MOOD, "-9"),
          Declaration.of("smoker"),
          Declaration.of(Variable.continuous("packs").onlyIf("smoker", "yes")));

  @TempDir Path folder;
  private Path input;
  private Path out;

  /** Gives a unit that lacks its mood both levels, or in imputation k the level k. */
  private record Moods(List<UnitBlock> blocks, boolean isMultiple, int replicates)
      implements Release {
    @Override
    public Options design() {
      return Options.of("cluster", "id");
    }

    @Override
    public List<Variable> filled() {
      return List.of(MOOD);
    }

    @Override
    public List<Completion> completions() {
      return isMultiple ? List.of(filling(0), filling(1)) : List.of(filling(0, 1));
    }

    private static Completion filling(double... levels) {
      return block -> {
        double[] moods = block.values("mood");
        int[] counts =
            Arrays.stream(moods).mapToInt(mood -> Double.isNaN(mood) ? levels.length : 1).toArray();
        double[] filled =
            Arrays.stream(moods)
                .flatMap(mood -> Arrays.stream(Double.isNaN(mood) ? levels : new double[] {mood}))
                .toArray();
        return Rows.of(block, counts, List.of(Column.of(MOOD, filled)));
      };
    }

    @Override
    public double[] weights(Rows rows) {
      return rows.spread(
          IntStream.range(0, rows.block().size())
              .mapToDouble(unit -> 1.0 / (rows.firstRow(unit + 1) - rows.firstRow(unit)))
              .toArray());
    }

    @Override
    public ReplicateScale replicateScale() {
      return new ReplicateScale(0.5, Collections.nCopies(replicates, 1.0), 7, true);
    }

    @Override
    public double[] replicateWeights(Rows rows, int replicate) {
      return Arrays.stream(weights(rows)).map(weight -> weight * (replicate + 2)).toArray();
    }
  }

  @BeforeEach
  void writeInput() throws IOException {
    input = Files.writeString(folder.resolve("in.csv"), DATA);
    out = folder.resolve("out.csv");
  }

  @Test
  void writesEveryCompletionWithUnusedColumnsAsTheyCame() throws IOException {
    release(out, Options.of("flags", true), 2, 1);

    assertThat(out)
        .hasContent(
            """
            id,Mood,smoker,packs,'=remark,height,fi_unit,fi_weight,fi_rep1,fi_rep2,fi_imputed_Mood,fi_applies_packs
            007,'+,no,,'=1+1,"1,5",1,1,2,3,0,0
            008,'-,yes,,"a;""b",1.234,2,0.5,1,1.5,1,1
            008,'+,yes,,"a;""b",1.234,2,0.5,1,1.5,1,1
            009,'-,yes,2,''@x,-2,3,1,2,3,0,1
            """);
    assertThat(Files.readString(folder.resolve("out.open.R")))
        .contains(
            "levels = c(\"'-\", \"'+\"), labels = c(\"-\", \"+\")", "scale = 0.5", "degf <- 7");
  }

  @Test
  void readsBackWithoutTheFilterQuestion() {
    release(out, Options.of("drop", List.of("SMOKER", "fi_unit")), 2, 1);
    ReleaseFile file = ReleaseFile.open(out, new Notes());
    Table table =
        file.readColumns(
            Stream.of("mood", "packs", "=remark", "height").map(Declaration::of).toList());

    assertThat(file.rows().columns()).doesNotContain("smoker", "fi_unit");
    assertThat(file.replicateScale())
        .isEqualTo(new ReplicateScale(0.5, List.of(1.0, 1.0), 7, true));
    assertThat(table.column("mood").variable()).isEqualTo(MOOD);
    assertThat(values(table, "mood")).containsExactly(1, 0, 1, 0);
    assertThat(values(table, "packs")).containsExactly(SKIP, NaN, NaN, 2);
    assertThat(values(table, "height")).containsExactly(1.5, 1234, 1234, -2);
    assertThat(values(table, "fi_rep2")).containsExactly(3, 1.5, 1.5, 3);
    assertThat(table.column("=remark").variable().levels()).containsExactly("'@x", "=1+1", "a;\"b");
  }

  @Test
  void theLongFormStartsWithTheIncompleteData() throws IOException {
    release(out, Options.none(), 0, 1);
    List<Table> sets = ReleaseFile.open(out, new Notes()).readImputations(USED);

    assertThat(Files.readAllLines(out).get(0)).startsWith(".imp,.id,id,Mood");
    assertThat(sets.stream().map(set -> set.column("mood").value(1)))
        .containsExactly(NaN, 0.0, 1.0);
  }

  @Test
  void theLongFormKeepsItsDesignThoughNoJobIsRecorded() {
    release(out, Options.none(), 0, 1);

    assertThat(ReleaseFile.open(out, new Notes()).design().asMap())
        .isEqualTo(Map.of("cluster", "id", "weight", "fi_weight"));
  }

  @Test
  void aReadersMissingCodesHoldForReleasedVariables() {
    release(out, Options.none(), 2, 1);
    Table table =
        ReleaseFile.open(out, new Notes())
            .readColumns(List.of(Declaration.of("smoker", Options.of("missing", "No"))));

    assertThat(table.column("smoker").variable().levels()).containsExactly("yes");
    assertThat(values(table, "smoker")).containsExactly(NaN, 0, 0, 0);
  }

  @Test
  void onlyAnEarlierReleasesJsonIsReplaced() throws IOException {
    release(out, Options.none(), 2, 1);
    release(out, Options.none(), 2, 1);
    Path codebook = Files.writeString(folder.resolve("out.json"), "{\"mood\": \"Q7\"}");

    assertThatThrownBy(() -> release(out, Options.none(), 2, 1))
        .hasMessageContaining("would replace " + codebook);
    assertThat(codebook).content().contains("Q7");
  }

  @Test
  void aCopiedNumberThatReadsTwoWaysIsNotGuessed() throws IOException {
    Files.writeString(input, DATA.replace("1,5", "15"));
    release(out, Options.none(), 2, 1);
    ReleaseFile file = ReleaseFile.open(out, new Notes());

    assertThat(values(file.readColumns(List.of(Declaration.of("id"))), "id"))
        .containsExactly(7, 8, 8, 9);
    assertThatThrownBy(() -> file.readColumns(List.of(Declaration.of("height"))))
        .hasMessageContaining("'height' could have decimals or thousands");
  }

  @Test
  void manyWavesGiveTheSameBytesOnAnyThreadsAndUnderGzip() throws IOException {
    Files.writeString(input, DATA + DATA.substring(DATA.indexOf('\n') + 1).repeat(200));
    Path packed = folder.resolve("packed.csv.gz");
    // One block has more cells than a wave holds.
    release(out, Options.none(), 3200, 1);
    release(packed, Options.none(), 3200, 3);

    try (InputStream in = new GZIPInputStream(Files.newInputStream(packed))) {
      assertThat(Arrays.equals(in.readAllBytes(), Files.readAllBytes(out))).isTrue();
    }
    List<String> lines = Files.readAllLines(out);
    assertThat(lines).hasSize(1 + 4 * 201);
    assertThat(lines.get(4 * 201)).startsWith("009,'-,yes,2,''@x,-2,603,1,2,3,");
  }

  @Test
  void aChangedInputLeavesTheEarlierReleaseWhole() throws IOException {
    Files.writeString(out, "earlier");
    DataFile data = DataFile.open(input);
    Release moods = new Moods(UnitBlock.split(data.readColumns(USED)), false, 2);
    Files.writeString(input, DATA.replace("007", "700"));

    assertThatThrownBy(
            () -> ReleaseWriter.of(out, Options.none(), data).write(moods, Map.of(), Context.of(1)))
        .hasMessageContaining("changed while the job ran");
    assertThat(out).hasContent("earlier");
    assertThat(folder.toFile().list()).containsExactlyInAnyOrder("in.csv", "out.csv");
  }

  @Test
  void badTargetsAndColumnsAreRefusedBeforeAnyWork() throws IOException {
    DataFile data = DataFile.open(input);
    Path link = Files.createSymbolicLink(folder.resolve("link.csv"), input);
    DataFile clashing =
        DataFile.open(Files.writeString(folder.resolve("c.csv"), "a,fi_rep3\n1,2\n"));

    assertThatThrownBy(() -> ReleaseWriter.of(link, Options.none(), data))
        .hasMessageContaining("would replace");
    assertThatThrownBy(() -> ReleaseWriter.of(folder.resolve("x.txt"), Options.none(), data))
        .hasMessageContaining(".csv.gz");
    assertThatThrownBy(() -> ReleaseWriter.of(out, Options.of("drop", "hight"), data))
        .hasMessageContaining("did you mean 'height'");
    assertThatThrownBy(() -> ReleaseWriter.of(out, Options.none(), clashing))
        .hasMessageContaining("'fi_rep3'");
  }

  @Test
  void rowsMustMatchTheirDescription() throws IOException {
    release(out, Options.none(), 2, 1);
    Files.write(out, Files.readAllLines(out).subList(0, 4));

    assertThatThrownBy(() -> ReleaseFile.open(out, new Notes()).readColumns(USED))
        .hasMessageContaining("cut or edited");
    assertThatThrownBy(() -> ReleaseFile.open(input, new Notes())).hasMessageContaining("in.json");
  }

  @Test
  void namesAreQuotedInTheOpeningLines() throws IOException {
    release(folder.resolve("a'$b\".csv"), Options.none(), 2, 1);

    assertThat(Files.readString(folder.resolve("a'$b\".open.R")))
        .contains("read.csv(\"a'$b\\\".csv\"");
    assertThat(Files.readString(folder.resolve("a'$b\".open.sas")))
        .contains("'a''$b\".csv'", "jkcoefs=0.5 df=7");
    assertThat(Files.readString(folder.resolve("a'$b\".open.do")))
        .contains("char(36)", "multiplier(0.5)) mse dof(7)")
        .doesNotContain("$");
  }

  private void release(Path target, Options options, int replicates, int threads) {
    DataFile data = DataFile.open(input);
    ReleaseWriter.of(target, options, data)
        .write(
            new Moods(UnitBlock.split(data.readColumns(USED)), replicates == 0, replicates),
            Map.of(),
            new Context(1, Workers.of(threads), new Notes(), Progress.none()));
  }
}
