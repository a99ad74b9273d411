"""The properties to bundle, as Unicode spells them. `regex` supplies only their members."""

CATEGORIES = """
    L=Letter LC=Cased_Letter Lu=Uppercase_Letter Ll=Lowercase_Letter Lt=Titlecase_Letter
    Lm=Modifier_Letter Lo=Other_Letter
    M=Mark=Combining_Mark Mn=Nonspacing_Mark Mc=Spacing_Mark Me=Enclosing_Mark
    N=Number Nd=Decimal_Number=digit Nl=Letter_Number No=Other_Number
    P=Punctuation=punct Pc=Connector_Punctuation Pd=Dash_Punctuation Ps=Open_Punctuation
    Pe=Close_Punctuation Pi=Initial_Punctuation Pf=Final_Punctuation Po=Other_Punctuation
    S=Symbol Sm=Math_Symbol Sc=Currency_Symbol Sk=Modifier_Symbol So=Other_Symbol
    Z=Separator Zs=Space_Separator Zl=Line_Separator Zp=Paragraph_Separator
    C=Other Cc=Control=cntrl Cf=Format Cs=Surrogate Co=Private_Use Cn=Unassigned
"""

BIDI_CLASSES = """
    AL=Arabic_Letter AN=Arabic_Number B=Paragraph_Separator BN=Boundary_Neutral CS=Common_Separator
    EN=European_Number ES=European_Separator ET=European_Terminator FSI=First_Strong_Isolate
    L=Left_To_Right LRE=Left_To_Right_Embedding LRI=Left_To_Right_Isolate LRO=Left_To_Right_Override
    NSM=Nonspacing_Mark ON=Other_Neutral PDF=Pop_Directional_Format PDI=Pop_Directional_Isolate
    R=Right_To_Left RLE=Right_To_Left_Embedding RLI=Right_To_Left_Isolate RLO=Right_To_Left_Override
    S=Segment_Separator WS=White_Space
"""

ENUMERATED_PROPERTIES = ("blk", "GCB", "InCB", "lb", "SB", "WB")
"""For these, `regex` supplies the names of the values too."""

BINARY_PROPERTIES = """
    Any ASCII Assigned
    Alphabetic=Alpha ASCII_Hex_Digit=AHex Bidi_Control=Bidi_C Bidi_Mirrored=Bidi_M
    Case_Ignorable=CI Cased Changes_When_Casefolded=CWCF Changes_When_Casemapped=CWCM
    Changes_When_Lowercased=CWL Changes_When_Titlecased=CWT Changes_When_Uppercased=CWU
    Dash Default_Ignorable_Code_Point=DI Deprecated=Dep Diacritic=Dia
    Emoji Emoji_Component=EComp Emoji_Modifier=EMod Emoji_Modifier_Base=EBase
    Emoji_Presentation=EPres Extended_Pictographic=ExtPict Extender=Ext
    Grapheme_Base=Gr_Base Grapheme_Extend=Gr_Ext Grapheme_Link=Gr_Link Hex_Digit=Hex Hyphen
    ID_Compat_Math_Continue ID_Compat_Math_Start ID_Continue=IDC ID_Start=IDS Ideographic=Ideo
    IDS_Binary_Operator=IDSB IDS_Trinary_Operator=IDST IDS_Unary_Operator=IDSU
    Join_Control=Join_C Logical_Order_Exception=LOE Lowercase=Lower Math
    Modifier_Combining_Mark=MCM Noncharacter_Code_Point=NChar
    Other_Alphabetic=OAlpha Other_Default_Ignorable_Code_Point=ODI Other_Grapheme_Extend=OGr_Ext
    Other_ID_Continue=OIDC Other_ID_Start=OIDS Other_Lowercase=OLower Other_Math=OMath
    Other_Uppercase=OUpper Pattern_Syntax=Pat_Syn Pattern_White_Space=Pat_WS
    Prepended_Concatenation_Mark=PCM Quotation_Mark=QMark Radical Regional_Indicator=RI
    Sentence_Terminal=STerm Soft_Dotted=SD Terminal_Punctuation=Term Unified_Ideograph=UIdeo
    Uppercase=Upper Variation_Selector=VS White_Space=WSpace=space XID_Continue=XIDC XID_Start=XIDS
"""
