// The rules of the Dirfile Standards, and of GetData's encodings, that checks rest on, in our own words. A case file
// refers to them by name.

/** A rule that a check rests on. */
export interface Rule {
  /** What it requires, in a sentence or two. */
  text: string;
  /** The man page, and the section of it, where it stands. */
  source: string;
}

const rulesOf = (source: string, texts: Record<string, string>): [string, Rule][] =>
  Object.entries(texts).map(([name, text]) => [name, { text, source }]);

const FORMAT = 'dirfile-format(5)';
const ENCODING = 'dirfile-encoding(5)';

export const STANDARD_RULES = new Map<string, Rule>([
  ...rulesOf(`${FORMAT} SYNTAX`, {
    valid: 'A format made of well-formed field lines, directives, comments and blank lines describes a dirfile.',
    lines: 'Only a line feed ends a line. A bare # starts a comment, and space, tab, VT, FF and CR all part tokens.',
  }),
  ...rulesOf(`${FORMAT} Tokens`, {
    quotes: 'Quotes group a token and are then dropped. A line may not leave one open, or end in a backslash.',
    escapes:
      'A backslash starts an escape: a C letter or e, up to 3 octal digits, x and up to 2 hexadecimal digits, or u ' +
      'and up to 7 for UTF-8. Before any other character it gives that character.',
    nul: 'A token cannot hold a NUL, even by way of an escape.',
  }),
  ...rulesOf(`${FORMAT} DIRECTIVES`, {
    ALIAS: '/ALIAS NAME TARGET makes a second name for a field or another alias. The target need not exist.',
    ENCODING: '/ENCODING names the scheme in which the data files of a fragment are stored.',
    ENDIAN: '/ENDIAN takes big or little for the data files, and then arm if the halves of each double are swapped.',
    FRAMEOFFSET: '/FRAMEOFFSET N says that the data files of a fragment begin at frame N.',
    HIDDEN: '/HIDDEN takes a name that the same fragment has already defined. The field is still there.',
    INCLUDE:
      '/INCLUDE parses another file at that point. Its path starts from the including fragment, and its data files ' +
      'and tables lie beside it.',
    affixes:
      "An include's prefix and suffix go on every name defined below it, the deepest innermost, but not on data files.",
    META: 'A metafield, PARENT/NAME, has any type but RAW. Its parent is defined earlier, and is no alias or metafield.',
    PROTECT: '/PROTECT takes none, format, data or all, and has no effect on reading.',
    REFERENCE: 'The last /REFERENCE anywhere names the reference field, which must be a RAW field.',
    VERSION: '/VERSION N sets the Standards Version of the lines below it, and of the fragments that they include.',
    scope:
      "A fragment's last /ENCODING, /ENDIAN or /FRAMEOFFSET holds for all of it. A fragment without one takes what " +
      'was in force at the line that included it.',
  }),
  ...rulesOf(`${FORMAT} FIELD SPECIFICATION LINES`, {
    fields: 'A line that is no directive gives a name, and then one of the 18 field types, in capitals.',
    list: 'Each field line defines one name, and INDEX is there without a line.',
  }),
  ...rulesOf(`${FORMAT} Field Names`, {
    names:
      'A name is not empty or INDEX, and has no control character and none of & ; < > |. A slash marks a metafield, ' +
      'and from Version 10 a dot marks a namespace.',
    INDEX: 'INDEX is always there, with one sample a frame, whose value is the number of the frame.',
  }),
  ...rulesOf(`${FORMAT} Namespaces`, {
    NAMESPACE:
      "A name is relative to the current namespace, or with a leading dot to its fragment's root namespace. A tag " +
      'has the characters of a name, and INDEX belongs to no namespace.',
  }),
  ...rulesOf(`${FORMAT} Field Types`, {
    rates:
      "A derived field has its first input's rate, s1. Its sample n uses sample floor(n * s2 / s1) of an input of " +
      'rate s2, wherever the read starts.',
    types:
      'A data type is one of the twelve from UINT8 to COMPLEX128, FLOAT or DOUBLE; before Version 8, a letter too.',
    RAW: 'RAW TYPE RATE is a file of samples of that type, named after the field, with RATE of them in each frame.',
    BIT: 'BIT INPUT FIRST [COUNT] gives COUNT bits, or one, from bit FIRST up of the input as an unsigned 64-bit integer.',
    SBIT: "SBIT INPUT FIRST [COUNT] gives COUNT bits, or one, from bit FIRST up, read as a two's complement number.",
    LINCOM: 'LINCOM [N] has one to three terms INPUT A B, and gives the sum of A * INPUT + B over them.',
    LINTERP:
      'LINTERP INPUT TABLE interpolates linearly between the rows "x y" of a text file. The page gives them no order, ' +
      'and the kit assumes that x may rise or fall.',
    MULTIPLY: 'MULTIPLY A B gives the product of two vectors.',
    DIVIDE: 'DIVIDE A B gives the first vector over the second.',
    RECIP: 'RECIP INPUT DIVIDEND gives the dividend over the input.',
    PHASE: 'PHASE INPUT SHIFT gives, as its sample n, sample n + SHIFT of the input.',
    POLYNOM: 'POLYNOM INPUT A0 A1 ... gives A0 + A1 * INPUT + ..., with two to six coefficients.',
    WINDOW:
      'WINDOW INPUT CHECK OP THRESHOLD gives the input wherever CHECK passes: EQ and NE as signed 64-bit integers, ' +
      'GE, GT, LE and LT as doubles, SET and CLR for any bit of the threshold. The threshold is real.',
    MPLEX:
      'MPLEX INPUT INDEX COUNT [PERIOD] gives the input as it was when INDEX last equalled COUNT, however long ago. ' +
      'The period is only a hint, and is not negative.',
    INDIR: 'INDIR INDEX ARRAY gives the element of a CARRAY that each sample of INDEX numbers, from 0.',
    SINDIR: 'SINDIR INDEX ARRAY gives the string of a SARRAY that each sample of INDEX numbers, from 0.',
    CONST: 'CONST TYPE VALUE is one literal number of that type.',
    CARRAY: 'CARRAY TYPE VALUE... is a list of literal numbers of that type, of any length.',
    STRING: 'STRING VALUE is one token.',
    SARRAY: 'SARRAY VALUE... is a list of tokens, of any length.',
  }),
  ...rulesOf(`${FORMAT} Field Parameters`, {
    numbers:
      'A literal is what strtod(3) takes whole, or two such joined by ";" for a complex number. From Version 9 that ' +
      'includes hexadecimal, INF and NAN, and an integer with a leading 0 is octal.',
    parameters: 'A parameter that is no literal names a CONST, or an element of a CARRAY: NAME<N>, or the first.',
  }),
  ...rulesOf(`${FORMAT} Field Codes`, {
    suffixes:
      'After a field code, .r, .i, .m and .a give the real part, imaginary part, modulus and argument, and .z the ' +
      'value itself. A real value has the imaginary part +0, and the argument of zero is 0.',
    missing: 'A field code must lead to a field that is defined. So must each input of a field that is read.',
  }),
  ...rulesOf(`${FORMAT} HISTORY`, {
    versions: 'Below a /VERSION line, the syntax is that of the Version named, even where later ones changed it.',
  }),
  ...rulesOf('dirfile(5) DESCRIPTION', {
    frames: 'A dirfile ends with the last whole frame of its reference field, which by default is its first RAW field.',
    end:
      'A RAW field has the samples that its file holds and no more, and a derived field needs those of its inputs. ' +
      'The kit assumes that part of a sample at the end of a file is ignored.',
  }),
  ...rulesOf(`${ENCODING} Text Encoding`, { text: "NAME.txt holds one decimal sample a line, of the field's type." }),
  ...rulesOf(`${ENCODING} Sample-Index Encoding`, {
    sie:
      'NAME.sie holds records of a 64-bit sample number and a value. Each value runs up to and includes that sample. ' +
      "The page gives the number no byte order, and the kit assumes the fragment's, as GetData writes it.",
  }),
  ...rulesOf(`${ENCODING} GZip Encoding`, {
    gzip: 'NAME.gz is the plain data file in the gzip format, which may have several members in a row.',
  }),
  ...rulesOf(`${ENCODING} BZip2 Encoding`, {
    bzip2: 'NAME.bz2 is the plain data file in the bzip2 format, which may have several streams in a row.',
  }),
  ...rulesOf(`${ENCODING} LZMA Encoding`, {
    lzma: 'NAME.xz is the plain data file in the xz format, of one stream or more. NAME.lzma is in the older format.',
  }),
  ...rulesOf(`${ENCODING} FLAC Encoding`, {
    flac:
      'NAME.flac cuts a wide sample into 16-bit channels. The first is the most significant in a big-endian ' +
      'fragment, and the least in a little-endian one.',
  }),
]);
