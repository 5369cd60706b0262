/* A shelf of books, kept in order of height. */
#include <stdio.h>
#include "shelf.h"

#define SHELF_FOREACH(book, shelf) \
    for (book = (shelf)->first; book; book = book->next) /* any order */

typedef enum { PAPER, CLOTH = 1 << 2, LEATHER } Binding;

typedef struct book {
    const char *title;
    unsigned height : 12;
    Binding binding;
    struct book *next;
} Book;

static const Book blank = { .title = "untitled", .binding = PAPER };
SHELF_API int shelf_log(const char *format, ...) __attribute__((format(printf, 1, 2)));

SHELF_API void shelf_add(Shelf *shelf, Book *book, int (*taller)(const Book *, const Book *))
{
    Book **place = &shelf->first;
    while (*place && !taller(*place, book))
        place = &(*place)->next;
    book->next = *place;
    *place = book;
}

#if 0
The widths aren't measured yet.
#endif

size_t shelf_width(Shelf *shelf)
{
    size_t width = 0;
    Book *book;
    SHELF_FOREACH(book, shelf) {
        switch (book->binding) {
        case LEATHER:
            width += (size_t)(book->height * 0.25f);
            break;
        default:
#ifdef SHELF_THIN
            if (book->height > 0x100) {
#else
            if (book->height > 0) {
#endif
                width++;
            } else
                shelf_log("%s: " NO_HEIGHT "\n", book->title);
        }
    }
    return width ? width : sizeof(Book) - '\0'; // never zero
}
