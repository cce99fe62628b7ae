// Tables of levels as people copy and save them.
#include "io/find/pressure/level_table.hpp"

#include <gmock/gmock.h>

namespace frostgrid::io {
namespace {

std::string utf16(std::string_view text, bool big_endian, bool with_mark) {
    std::string bytes = !with_mark ? "" : big_endian ? "\xfe\xff" : "\xff\xfe";
    for (const char c : text) {
        bytes += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
    }
    return bytes;
}

TEST(LevelTables, ReadTheSameInEveryForm) {
    const std::string plain = "n\ta\tb\r\n0\t0\t0\r\n1\t5000.5\t0.25\r\n2\t0\t1\r\n";
    const std::string pasted = "L2 levels\nMade 2020 12\nn a [Pa] b ph [hPa] pf [hPa] Geometric Altitude [m]\n"
                               "0 0 0 0 - -\n1 5000.5 0.25 303 151 9000\n2 0 1 1013 658 10\nThe end\n";
    for (const std::string& text : std::vector<std::string>{
             plain, utf16(plain, false, true), utf16(plain, true, true), utf16(plain, false, false),
             "\xef\xbb\xbfn,a,b\r\n0,0,0\r\n1,5000.5,0.25 # middle\r\n\r\n2,0,1", "0 0\r5000.5 0.25\r0 1",
             "0, 0\n5.0005D3, 2.5e-1\n0, 1\n", "# b a\n0 0\n0.25 5000.5\n1 0\n",
             "b;level;a [Pa]\n0;0;0\n0,25;1;5.000,5\n1;2;0\n;;\n", "0,0 0,0\n5000,5 0,25\n0,0 1,0\n",
             "\"n\",\"a\",\"b\"\n0,0,0\n1,\"5000,5\",\"0,25\"\n2,0,1\n", "n,a,b\n0,0,0\n1,\"5,000.5\",0.25\n2,0,1\n",
             "n,a (hPa),b\n2,0,1\n1,50.005,0.25\n0,0,0\n", ",a,b\n0,0,0\n1,5000.5,0.25\n2,0,1\n", pasted,
             "0\t0\t0\t0\t-\n1\t5000.5\t0.25\t303\t151\n2\t0\t1\t1013\t658\n",
             "| n | a | b |\n|---|---|---|\n| 0 | 0 | 0 |\n| 1 | 5000.5 | 0.25 |\n| 2 | 0 | 1 |\n"}) {
        SCOPED_TRACE(text);
        const LevelTable table = parse_level_table(text);
        EXPECT_THAT(table.a, ::testing::Pointwise(::testing::DoubleEq(), {0.0, 5000.5, 0.0}));
        EXPECT_EQ(table.b, (std::vector<double>{0, 0.25, 1}));
        EXPECT_FALSE(table.may_lack_top);
    }
}

TEST(LevelTables, AreRefusedWithTheCause) {
    for (const auto& entry : std::vector<std::pair<std::string, std::string>>{
             {"", "no rows"},
             {"a,b\n", "no rows"},
             {"0 0\n5000 0.3\n", "does not end at the surface"},
             {"0 0\n50 0.3\n0 1\n", "not in Pa"},
             {"0 1\n5000 0.3\n0 0\n", "line 1: the table begins at the surface"},
             {"0 0 0\n2 0 1\n", "line 2"},
             {"0 0\n5000 x\n0 1\n", "line 2"},
             {"0 x\n5000 0.3\n0 1\n", "line 1"},
             {"a [m],b\n20000,0\n5000,0.3\n0,1\n", "metres"},
             {"20000 0\n5000 0.3\n0 1\n", "heights"},
             {std::string("\0\0\0\0", 4), "not text"}}) {
        EXPECT_THAT([&] { parse_level_table(entry.first); },
                    ::testing::ThrowsMessage<Error>(::testing::HasSubstr(entry.second)))
            << entry.first;
    }
}

TEST(LevelTables, MayLackTheirTopUnlessTheyShowIt) {
    EXPECT_TRUE(parse_level_table("1 2 0\n2 5000 0.3\n3 0 1").may_lack_top);
    EXPECT_FALSE(parse_level_table("0 2 0\n1 5000 0.3\n2 0 1").may_lack_top);
}

} // namespace
} // namespace frostgrid::io
