from usefor._formats.decoding import LineDecoder


def test_a_line_decoder_names_the_encoding_once_it_has_had_to_guess():
    lines = ["años\n".encode(), "días\n".encode("cp1252")]
    decoder = LineDecoder()
    decoder.preview(b"".join(lines))
    found = [(decoder.decode(line.decode(errors="surrogateescape")), decoder.guessed) for line in lines]
    assert found == [("años\n", ""), ("días\n", "cp1252")]
