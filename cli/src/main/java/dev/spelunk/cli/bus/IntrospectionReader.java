package dev.spelunk.cli.bus;

import static java.util.Objects.requireNonNullElse;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import javax.xml.XMLConstants;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.parsers.SAXParser;
import javax.xml.parsers.SAXParserFactory;
import org.jspecify.annotations.Nullable;
import org.xml.sax.Attributes;
import org.xml.sax.Locator;
import org.xml.sax.SAXException;
import org.xml.sax.SAXParseException;
import org.xml.sax.ext.DefaultHandler2;

/** Reads introspection XML. It fetches nothing, and lets no name or type through that D-Bus would not take. */
final class IntrospectionReader extends DefaultHandler2 {
    static final int LARGEST = 16 << 20;
    private static final int DEEPEST = 100;
    /** A Java method or record has room for 255 words of arguments, and a {@code long} takes two. */
    static final int MOST_ARGUMENTS = 120;

    private static final int MOST_MEMBERS = 5000;
    private static final int LONGEST_NAME = 255;
    private static final String WORD = "[A-Za-z_][A-Za-z0-9_]*+";

    private final List<Described> interfaces = new ArrayList<>();
    // The elements that are open. One that describes nothing, such as documentation, is empty.
    private final Deque<Optional<Described>> open = new ArrayDeque<>();
    private @Nullable Locator place;
    private String comment = "";

    private IntrospectionReader() {}

    /** The interfaces of all its nodes. A fault is an {@link IllegalStateException} with the source's name and the line. */
    static List<Described> read(byte[] xml, String source) {
        IntrospectionReader reader = new IntrospectionReader();
        try {
            if (xml.length > LARGEST) {
                throw new IOException("it is over the limit of " + (LARGEST >> 20) + " MiB");
            }
            parser(reader).parse(new ByteArrayInputStream(xml), reader);
            return reader.interfaces;
        } catch (SAXParseException malformed) {
            throw new IllegalStateException(
                    source + ":" + Math.max(1, malformed.getLineNumber()) + ": " + malformed.getMessage(), malformed);
        } catch (SAXException | IOException | ParserConfigurationException failure) {
            throw new IllegalStateException(source + ": " + failure.getMessage(), failure);
        }
    }

    private static SAXParser parser(IntrospectionReader reader) throws SAXException, ParserConfigurationException {
        SAXParserFactory factory = SAXParserFactory.newDefaultInstance();
        factory.setFeature(XMLConstants.FEATURE_SECURE_PROCESSING, true);
        factory.setFeature("http://xml.org/sax/features/external-general-entities", false);
        factory.setFeature("http://xml.org/sax/features/external-parameter-entities", false);
        factory.setFeature("http://apache.org/xml/features/nonvalidating/load-external-dtd", false);
        SAXParser parser = factory.newSAXParser();
        parser.setProperty("http://xml.org/sax/properties/lexical-handler", reader);
        parser.setProperty("jdk.xml.maxElementDepth", DEEPEST);
        return parser;
    }

    @Override
    public void setDocumentLocator(Locator locator) {
        place = locator;
    }

    @Override
    public void comment(char[] text, int start, int length) {
        comment = new String(text, start, length);
    }

    @Override
    public void startElement(String namespace, String local, String element, Attributes attributes)
            throws SAXException {
        require(
                !open.isEmpty() || element.equals("node") || element.equals("interface"),
                "introspection XML starts with <node>, not <" + element + ">");
        Described parent = open.isEmpty() ? null : open.getLast().orElse(null);
        Described.Kind within = parent == null ? null : parent.kind();
        Described described = switch (element) {
            case "interface" ->
                describe(Described.Kind.INTERFACE, name(attributes, WORD + "(\\." + WORD + ")++"), "", "");
            case "method", "signal" -> {
                require(within == Described.Kind.INTERFACE, "a " + element + " has to be inside an interface");
                yield describe(
                        element.equals("method") ? Described.Kind.METHOD : Described.Kind.SIGNAL,
                        name(attributes, WORD),
                        "",
                        "");
            }
            case "property" -> {
                require(within == Described.Kind.INTERFACE, "a property has to be inside an interface");
                yield describe(
                        Described.Kind.PROPERTY,
                        name(attributes, "[A-Za-z_][\\w-]*+"),
                        type(attributes),
                        choice(attributes, "access", "", "read|write|readwrite"));
            }
            case "arg" -> {
                require(
                        within == Described.Kind.METHOD || within == Described.Kind.SIGNAL,
                        "an arg has to be inside a method or a signal");
                String direction = choice(attributes, "direction", "in", "in|out");
                yield describe(
                        Described.Kind.ARG,
                        requireNonNullElse(attributes.getValue("name"), ""),
                        type(attributes),
                        within == Described.Kind.SIGNAL ? "out" : direction);
            }
            default -> {
                // Documentation has a prefix, as in doc:doc. Anything else here is a mistake that would lose a member.
                require(
                        within == null || element.equals("annotation") || element.contains(":"),
                        "<" + shown(element) + "> is not an element of introspection XML");
                yield null;
            }
        };
        if (parent != null
                && element.equals("annotation")
                && "org.freedesktop.DBus.Deprecated".equals(attributes.getValue("name"))) {
            parent.deprecated().set("true".equals(attributes.getValue("value")));
        }
        open.add(Optional.ofNullable(described));
        comment = "";
    }

    @Override
    public void endElement(String namespace, String local, String element) throws SAXException {
        Described ended = open.removeLast().orElse(null);
        comment = "";
        if (ended == null) {
            return;
        } else if (ended.kind() == Described.Kind.INTERFACE) {
            interfaces.add(ended);
            return;
        }
        for (String direction : List.of("in", "out")) {
            List<Described> arguments = ended.arguments(direction);
            require(
                    arguments.size() <= MOST_ARGUMENTS
                            && arguments.stream()
                                            .mapToInt(each -> each.type().length())
                                            .sum()
                                    <= LONGEST_NAME,
                    ended.name() + " has too many arguments");
        }
        List<Described> siblings = open.getLast().orElseThrow().parts();
        Optional<Described> twin = ended.kind() == Described.Kind.ARG
                ? Optional.empty()
                : siblings.stream()
                        .filter(each ->
                                each.kind() == ended.kind() && each.name().equals(ended.name()))
                        .findFirst();
        require(
                twin.isEmpty() || twin.get().shape().equals(ended.shape()),
                ended.name() + " is described twice, in different ways");
        require(siblings.size() < MOST_MEMBERS, "an interface has at most " + MOST_MEMBERS + " members");
        if (twin.isEmpty()) {
            siblings.add(ended);
        }
    }

    private Described describe(Described.Kind kind, String name, String type, String direction) {
        return new Described(kind, name, type, direction, comment, new AtomicBoolean(), new ArrayList<>());
    }

    private String name(Attributes attributes, String form) throws SAXException {
        String name = requireNonNullElse(attributes.getValue("name"), "");
        require(
                name.length() <= LONGEST_NAME && name.matches(form),
                "'" + shown(name) + "' is not a valid D-Bus name here");
        return name;
    }

    private String type(Attributes attributes) throws SAXException {
        String type = requireNonNullElse(attributes.getValue("type"), "");
        require(
                type.length() <= LONGEST_NAME && Signatures.isOneType(type),
                "'" + shown(type) + "' is not one complete D-Bus type");
        return type;
    }

    private String choice(Attributes attributes, String attribute, String usual, String choices) throws SAXException {
        String value = requireNonNullElse(attributes.getValue(attribute), usual);
        require(
                value.matches(choices),
                attribute + " has to be one of " + choices.replace("|", ", ") + ", not '" + shown(value) + "'");
        return value;
    }

    private static String shown(String text) {
        return text.length() > 60 ? text.substring(0, 60) + "..." : text;
    }

    private void require(boolean holds, String otherwise) throws SAXException {
        if (!holds) {
            throw new SAXParseException(otherwise, place);
        }
    }
}
